"""Hands samples to the library as they are, with the name of their type. It alone decodes them."""

from __future__ import annotations

import array
import importlib
import sys
from typing import Any, NamedTuple

from ._bits import Buffer, as_npy, is_array, npy_header, packed_bytes
from ._errors import InvalidInput

_ORDER = "<" if sys.byteorder == "little" else ">"
_KINDS = {"bhilqn": "i", "HILQN": "u", "efd": "f", "?": "b"}  # by the module struct's letters


class Samples(NamedTuple):
    data: Buffer
    type: str | None  # as NumPy writes it, or None for bytes, which do not say
    most: int  # the samples that it can hold


def as_samples(what: str, value: Any) -> Samples:
    """Return the bare numbers of an array, a list, a buffer of numbers, or bytes."""
    if hasattr(value, "__array__"):
        return _of_array(what, _as_array(what, value))
    if isinstance(value, (list, tuple)):
        value = _typed_list(what, value)
    try:
        view = memoryview(value)
    except TypeError:
        raise InvalidInput(f"the {what} is of type {type(value).__name__}, but samples must be an "
                           "array, a list of numbers or bytes") from None
    letter = view.format.lstrip("@=<>!")
    kinds = [kind for letters, kind in _KINDS.items() if letter in letters]
    if view.ndim != 1 or not kinds:  # bytes, or an error
        data = packed_bytes(what, value, "an array, a list of numbers or bytes")
        return Samples(data, None, len(data))
    order = {"<": "<", ">": ">", "!": ">"}.get(view.format[0], _ORDER)
    return Samples(view.tobytes(), f"{order}{kinds[0]}{view.itemsize}", len(view))


def as_file(value: Any, terms: Any) -> Buffer:
    """Return a key as the contents of a file, and name the format in terms if it is made here."""
    if hasattr(value, "__array__"):
        file = as_npy(_as_array("key", value))
    else:
        samples = as_samples("key", value)
        if samples.type is None:
            return samples.data
        file = npy_header(samples.type, samples.most) + bytes(samples.data)
    if terms.get("key_format") in (None, "raw"):  # as raw bytes, the header would count as samples
        terms["key_format"] = "npy"
    return file


def _as_array(what: str, value: Any) -> Any:
    numpy: Any = importlib.import_module("numpy")
    if is_array(value) and numpy.ma.is_masked(value):
        raise InvalidInput(f"the {what} has masked items: pass its compressed()")
    plain = numpy.asarray(value)
    if plain.dtype.kind not in "biufV":
        raise InvalidInput(f"the {what} has type {plain.dtype}, but samples must be real numbers")
    return plain


def _of_array(what: str, numbers: Any) -> Samples:
    if numbers.ndim != 1:
        raise InvalidInput(f"the {what} has shape {numbers.shape}, but must be one row of samples")
    return Samples(numbers.tobytes(), numbers.dtype.str, numbers.size)


def _typed_list(what: str, items: Any) -> array.array[Any]:
    """Return the first of signed integers, unsigned integers and floats that holds every item."""
    for letter in "qQd":
        try:
            return array.array(letter, items)
        except (TypeError, OverflowError):
            pass
    raise InvalidInput(f"the {what} is a list, but not all of its items are real numbers")
