"""Hands columns of detections to the library as a NumPy file of records. It alone checks them."""

from __future__ import annotations

import importlib
from typing import Any, Iterable, NamedTuple

from ._bits import is_array, npy_header
from ._errors import InvalidInput
from ._samples import as_samples

_PLURALS = {"bits": "bit", "bases": "basis", "states": "state", "pulses": "pulse",
            "intensities": "intensity"}
COLUMNS = {**_PLURALS, **{name: name for name in _PLURALS.values()}}


class _Column(NamedTuple):
    type: str  # as NumPy writes it
    width: int
    data: bytes

    @property
    def rows(self) -> int:
        return len(self.data) // self.width


def column_names(table: Any) -> Iterable[Any] | None:
    """Return those of an array of records, a dict or a data frame, and None for anything else."""
    if is_array(table):
        return table.dtype.names  # type: ignore[no-any-return]
    return table.keys() if hasattr(table, "keys") else None


def as_records(table: Any) -> bytearray:
    """Return the file, without the columns that a link ignores."""
    given = [name for name in column_names(table) or () if str(name).lower() in COLUMNS]
    if not given:
        raise InvalidInput(f"the table has none of the columns {', '.join(_PLURALS.values())}")
    columns = [_column(f"column {name}", table[name]) for name in given]
    if len({column.rows for column in columns}) > 1:
        lengths = ", ".join(f"{name} has {column.rows}" for name, column in zip(given, columns))
        raise InvalidInput(f"the columns must have the same number of rows, but {lengths}")

    fields = [(COLUMNS[name.lower()], column.type) for name, column in zip(given, columns)]
    file = bytearray(npy_header(fields, columns[0].rows))
    offset = len(file)
    record_bytes = sum(column.width for column in columns)
    file += bytes(record_bytes * columns[0].rows)
    for column in columns:
        for place in range(column.width):
            file[offset + place::record_bytes] = column.data[place::column.width]
        offset += column.width
    return file


def _column(what: str, values: Any) -> _Column:
    if hasattr(values, "__array__"):
        numpy: Any = importlib.import_module("numpy")
        array = numpy.asarray(values)
        if array.ndim != 1 or numpy.ma.is_masked(values):
            raise InvalidInput(f"the {what} has shape {array.shape}, but must be one unmasked row")
        if array.dtype.kind in "biufSU":
            return _Column(array.dtype.str, array.itemsize, array.tobytes())
        values = array.tolist()
    if isinstance(values, (str, range)):
        values = list(values)
    if isinstance(values, (list, tuple)) and all(isinstance(item, str) for item in values):
        return _of_words([item.encode(errors="replace") for item in values])
    numbers = as_samples(what, values)
    kind = numbers.type or "|u1"
    return _Column(kind, int(kind[2:]), bytes(numbers.data))


def _of_words(words: list[bytes]) -> _Column:
    width = max(map(len, words), default=0) or 1
    return _Column(f"|S{width}", width, b"".join(word.ljust(width, b"\0") for word in words))
