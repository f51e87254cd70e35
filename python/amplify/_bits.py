"""Turns the forms of a string of bits into packed bytes, and back."""

from __future__ import annotations

import ctypes
import importlib
import io
import mmap
import sys
from array import array as typed_array
from typing import TYPE_CHECKING, Any, NamedTuple, Union

from ._errors import InvalidInput

if TYPE_CHECKING:
    import numpy
    from numpy.typing import NDArray

    BitArray = NDArray[numpy.uint8]

Buffer = Union[bytes, "ctypes.Array[ctypes.c_char]"]

_DIGITS = {0: ord("0"), 1: ord("1")}  # True, 1.0 and NumPy's ones are all equal to 1

# Another buffer need not be just its bits: that of a bitarray has spare ones, and its own order.
_BYTES = (bytes, bytearray, typed_array, mmap.mmap, ctypes.Array)
_FORMS = "bytes, a list or a string of bits, or an array"


class Packed(NamedTuple):
    data: Buffer
    bits: int
    was_bits: bool  # so its bytes cannot be text, or a file of some other kind


def bytes_for(bits: int) -> int:
    return (bits + 7) // 8


def pack(what: str, value: Any, bits: int | None = None) -> Packed:
    """Return a string of so many bits, or without bits all of it."""
    value = _plain(value)
    if is_array(value):
        return _pack_array(what, value, bits)
    if isinstance(value, str):
        return _pack_strings(what, [value], bits)
    if isinstance(value, (list, tuple)):
        are_strings = len(value) > 0 and all(isinstance(item, str) for item in value)
        return (_pack_strings if are_strings else _pack_list)(what, value, bits)
    if isinstance(value, int):
        raise InvalidInput(f"the {what} is of type {type(value).__name__}, which has no length or "
                           'order of bits: pass format(x, f"0{n}b"), or x.to_bytes(n // 8, "big")')
    data = packed_bytes(what, value, _FORMS)
    if bits is not None and len(data) != bytes_for(bits):
        raise InvalidInput(f"the {what} has {len(data)} bytes, and its {bits} bits take "
                           f"{bytes_for(bits)}")
    return Packed(data, 8 * len(data) if bits is None else bits, was_bits=False)


def _plain(value: Any) -> Any:
    """Return a bitarray as a string, and whatever converts itself to an array as one, or a list."""
    if isinstance(value, (bytes, str)):
        return value
    if hasattr(value, "to01"):
        return value.to01()
    if is_array(value) or not hasattr(value, "__array__"):
        return value
    array = importlib.import_module("numpy").asarray(value)
    return array.tolist() if array.ndim == 0 or array.dtype.kind in "OU" else array


def packed_bytes(what: str, value: Any, allowed: str) -> Buffer:
    """Return the buffer of an object whose type is known to be plain bytes."""
    data = buffer(what, value, allowed)
    owner = value.obj if isinstance(value, memoryview) else value
    is_known = isinstance(value, (memoryview, *_BYTES))
    if not is_known or hasattr(owner, "to01"):
        raise InvalidInput(f"the {what} is a buffer of type {type(owner).__name__}, whose bytes "
                           f"may not be just its bits. It must be {allowed}")
    return data


def buffer(what: str, value: Any, allowed: str = "bytes") -> Buffer:
    """Return a bytes-like object as ctypes takes it, if possible without a copy."""
    if isinstance(value, bytes):
        return value
    try:
        view = memoryview(value)
    except TypeError:
        raise InvalidInput(f"the {what} is of type {type(value).__name__}, "
                           f"but must be {allowed}") from None
    if view.ndim != 1 or view.format.lstrip("@=<>!") not in ("B", "c"):
        raise InvalidInput(f"the {what} has {view.ndim} dimensions of format {view.format!r}, "
                           "but must be one row of unsigned bytes")
    if view.readonly or not view.contiguous:
        return view.tobytes()
    return (ctypes.c_char * len(view)).from_buffer(view)


def _pack_list(what: str, items: Any, bits: int | None) -> Packed:
    if bits is not None and len(items) != bits:
        raise InvalidInput(f"the {what} is a list of {len(items)} items, but takes {bits} bits")
    try:
        digits = bytes(map(_DIGITS.get, items))  # type: ignore[arg-type]
    except TypeError:  # an item that has no digit, or that cannot even be looked up
        raise InvalidInput(f"the {what} is a list, but not all of its items are 0 or 1") from None
    return _pack_digits(digits)


def _pack_strings(what: str, strings: Any, bits: int | None) -> Packed:
    """Join strings of 0 and 1, such as the shots of a quantum computer."""
    rows = [string.strip() for string in strings]
    digits = "".join(rows).encode("ascii", "replace")
    if digits.translate(None, b"01"):
        raise InvalidInput(f"the {what} is text, but not all of its characters are 0 or 1. "
                           "Decode it first, as with bytes.fromhex. For lines or columns, "
                           "give first_party or second_party the file")
    if any(len(row) != len(rows[0]) for row in rows[:-1]) or len(rows[-1]) > len(rows[0]):
        raise InvalidInput(f"the {what} is strings of several lengths, which may have lost their "
                           "leading zeros. If they have not, join them")
    if bits is not None and len(digits) != bits:
        raise InvalidInput(f"the {what} has {len(digits)} bits, but takes {bits}")
    return _pack_digits(digits)


def _pack_digits(digits: bytes) -> Packed:
    padded = digits + b"0" * (-len(digits) % 8)
    data = int(b"0" + padded, 2).to_bytes(len(padded) // 8, "big")
    return Packed(data, len(digits), was_bits=True)


def _pack_array(what: str, array: Any, bits: int | None) -> Packed:
    numpy = sys.modules["numpy"]
    if array.ndim != 1 or array.dtype.kind not in "biuf" or numpy.ma.is_masked(array):
        raise InvalidInput(f"the {what} has shape {array.shape} and type {array.dtype}, "
                           "but must be one unmasked row of booleans or real numbers")
    array = numpy.asarray(array)  # a subclass, such as that of galois, has its own arithmetic
    is_bytes = array.dtype == numpy.uint8
    binary = _is_binary(array)
    if bits is None and is_bytes and not binary and _is_marked_bits(array):
        raise InvalidInput(f"the {what} looks like an element for each bit, but not all are 0 or "
                           "1. Remove the others, or if it is packed, pass its tobytes()")
    if bits is None:
        bits = 8 * array.size if is_bytes and not binary else array.size
    size = bytes_for(bits)
    if is_bytes and array.size == size:
        # One element may be a bit or a byte. And eight or more random bytes are all 0 or 1 with
        # probability at most 2^-56, so those are more likely too few bits.
        if binary and (size >= 8 or (bits == 1 and array.any())):
            raise InvalidInput(f"the {what}'s {size} elements, all 0 or 1, could be bits or bytes: "
                               f"pass {bits} booleans, or packed bytes from tobytes()")
        return Packed(buffer(what, array), bits, was_bits=False)
    if array.size != bits:
        raise InvalidInput(f"the {what} has {array.size} elements of {array.dtype}, but takes "
                           f"{bits}, one for each bit, or {size} of packed uint8")
    if not binary:
        raise InvalidInput(f"the {what} must have an element for each bit, but not all are 0 or 1")
    packed = numpy.packbits(array if array.itemsize == 1 else array != 0)
    return Packed(buffer(what, packed), bits, was_bits=True)


def _is_binary(array: Any) -> bool:
    if array.dtype.kind == "b" or array.size == 0:
        return True
    if array.dtype.kind == "u":
        return bool(array.max() <= 1)
    return bool(((array == 0) | (array == 1)).all())


def _is_marked_bits(array: Any) -> bool:
    """Tell bits with a mark for erasures from packed bytes, of which 3 in 256 have these values."""
    sample = array[::1 + array.size // 4096]
    suspects = ((sample <= 1) | (sample == sample.max())).sum()
    return bool(suspects > sample.size / 4 + 8)


def as_npy(array: Any) -> bytes:
    """Return an array as numpy.save writes it."""
    file = io.BytesIO()
    sys.modules["numpy"].save(file, array, allow_pickle=False)
    return file.getvalue()


def npy_header(description: object, length: int) -> bytes:
    """Return what comes before the items of such a file, without the help of NumPy."""
    fields = {"descr": description, "fortran_order": False, "shape": (length,)}
    header = f"{fields}\n".encode()
    return b"\x93NUMPY\1\0" + len(header).to_bytes(2, "little") + header


def is_array(value: object) -> bool:
    numpy = sys.modules.get("numpy")  # whoever has an array has imported it already
    return numpy is not None and isinstance(value, numpy.ndarray)


def need_numpy(array: bool) -> None:
    """Fail before any work is done, if an array is wanted and cannot be made."""
    if array:
        import numpy  # noqa: F401


def unpack(data: bytes, bits: int, array: bool) -> bytes | BitArray:
    """Return an output as it is, or as an array with an element for each bit."""
    if not array:
        return data
    import numpy
    return numpy.unpackbits(numpy.frombuffer(data, numpy.uint8), count=bits)
