"""Privacy amplification, through the C library libamplify.

The library is the file that AMPLIFY_LIBRARY names, or else is found beside this module or on the
system's path. It does not survive a fork: with multiprocessing, use the "spawn" method.

A key or a seed is one of these:

- a bytes-like object, whose bit 0 is the most significant bit of its first byte;
- a one-dimensional NumPy array of uint8 that is packed likewise, as by numpy.packbits;
- a one-dimensional NumPy array of booleans or numbers, with one 0 or 1 for each bit.

Outputs are packed bytes. Python cannot clear them, nor its copies of a key.
"""

from __future__ import annotations

import ctypes
import ctypes.util
import dataclasses
import functools
import operator
import os
import sys
import weakref
from ctypes import POINTER, byref, c_char_p, c_double, c_int64, c_size_t, c_uint64
from typing import Any

__all__ = ["Budget", "Error", "Hasher", "InvalidInput", "NotEnoughEntropy", "budget", "seed_bits"]

_DEFAULT_FAMILY = "modified-toeplitz"


class Error(Exception):
    """A failure of the library, and the base of the other exceptions."""


class InvalidInput(Error, ValueError):
    """An argument that makes no sense, or that could be read in two ways."""


class NotEnoughEntropy(Error):
    """A key that is too short for its leak."""


@dataclasses.dataclass(frozen=True)
class Budget:
    """Accounts for every bit of a key. The fields are those of amplify_figures in amplify.h."""

    key_bits: int
    leak_bits: int
    min_entropy_bits: int
    confirm_bits: int
    max_output_bits: int
    output_bits: int
    seed_bits: int
    log2_epsilon: float
    log2_information: float


def budget(key_bits: int, leak_bits: int, *, log2_epsilon: float = -64, confirm_bits: int = 64,
           family: str = _DEFAULT_FAMILY) -> Budget:
    """Work out the pad that a key gives after a leak and a confirmation tag."""
    figures = _Figures()
    _call("amplify_budget", _name(family), _int64(key_bits), _int64(leak_bits),
          c_double(log2_epsilon), _int64(confirm_bits), byref(figures))
    return Budget(*(getattr(figures, field.name) for field in dataclasses.fields(Budget)))


def seed_bits(key_bits: int, out_bits: int, *, family: str = _DEFAULT_FAMILY) -> int:
    """Return the length of the seed for these lengths of key and output."""
    bits = c_int64()
    _call("amplify_seed_bits", _name(family), _int64(key_bits), _int64(out_bits), byref(bits))
    return bits.value


class Hasher:
    """One member of a family, for keys of one length. Threads may share it.

    It does no accounting and no key confirmation. The seed is public, but must be uniform,
    independent of the key, and not of the adversary's choosing.
    """

    def __init__(self, key_bits: int, out_bits: int, seed: object, *,
                 family: str = _DEFAULT_FAMILY) -> None:
        self._key_bits, self._out_bits = _int64(key_bits), _int64(out_bits)
        self._seed_bits = seed_bits(key_bits, out_bits, family=family)
        packed = _pack("seed", seed, self._seed_bits)
        handle = c_uint64()
        _call("amplify_new", _name(family), self._key_bits, self._out_bits, packed, len(packed),
              byref(handle))
        self._handle = handle.value
        self._free = weakref.finalize(self, _free, self._handle)

    def hash(self, key: object) -> bytes:
        """Return the hash of key. The unused bits of the last byte are zero."""
        packed = _pack("key", key, self._key_bits)
        out = ctypes.create_string_buffer((self._out_bits + 7) // 8)
        _call("amplify_hash", self._handle, out, len(out), packed, len(packed))
        return out.raw

    def reseed(self, seed: object) -> None:
        """Switch to another member of the family. After bad input the old seed still holds."""
        packed = _pack("seed", seed, self._seed_bits)
        _call("amplify_reseed", self._handle, packed, len(packed))

    def close(self) -> None:
        """Release the hasher now, not when it is collected. A second call does nothing."""
        self._free()

    def __enter__(self) -> Hasher:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def _pack(what: str, value: Any, bits: int) -> bytes:
    # Whoever has an array has imported NumPy already.
    numpy = sys.modules.get("numpy")
    if numpy is not None and isinstance(value, numpy.ndarray):
        return _pack_array(numpy, what, value, bits)
    try:
        view = memoryview(value)
    except TypeError:
        raise InvalidInput(f"the {what} is of type {type(value).__name__}, "
                           "but must be bytes or a NumPy array") from None
    if view.ndim != 1 or view.format.lstrip("@=<>!") not in ("B", "c"):
        raise InvalidInput(f"the {what} has {view.ndim} dimensions of format {view.format!r}, "
                           "but must be one row of unsigned bytes")
    return value if isinstance(value, bytes) else view.tobytes()


def _pack_array(numpy: Any, what: str, array: Any, bits: int) -> bytes:
    if array.ndim != 1 or array.dtype.kind not in "biuf" or numpy.ma.is_masked(array):
        raise InvalidInput(f"the {what} has shape {array.shape} and type {array.dtype}, "
                           "but must be one unmasked row of booleans or real numbers")
    size = (bits + 7) // 8
    could_be_packed = array.dtype == numpy.uint8 and array.size == size
    binary = bool(((array == 0) | (array == 1)).all())
    # One element may be a bit or a byte. And eight or more random bytes are all 0 or 1 with
    # probability at most 2^-56, so those are more likely too few bits.
    if could_be_packed and binary and (size >= 8 or (bits == 1 and array.any())):
        raise InvalidInput(f"the {what}'s {size} elements, all 0 or 1, could be bits or bytes: "
                           f"pass {bits} booleans, or packed bytes from tobytes()")
    if could_be_packed:
        return bytes(array.tobytes())
    if array.size != bits:
        raise InvalidInput(f"the {what} has {array.size} elements of {array.dtype}, but takes "
                           f"{bits}, one for each bit, or {size} of packed uint8")
    if not binary:
        raise InvalidInput(f"the {what} has an element for each bit, but not all are 0 or 1")
    return bytes(numpy.packbits(array != 0).tobytes())


def _int64(count: int) -> int:
    """Refuse a count that ctypes would wrap around."""
    count = operator.index(count)
    if not -2**63 <= count < 2**63:
        raise InvalidInput(f"the count {count} does not fit in 64 bits")
    return count


def _name(family: str) -> bytes:
    if "\0" in family:
        raise InvalidInput(f"the family's name {family!r} holds a NUL")
    return family.encode()


class _Figures(ctypes.Structure):
    _fields_ = [(field.name, c_double if field.name.startswith("log2_") else c_int64)
                for field in dataclasses.fields(Budget)]


def _library_path() -> str:
    if path := os.environ.get("AMPLIFY_LIBRARY"):
        return path
    name = "libamplify" + {"darwin": ".dylib", "win32": ".dll"}.get(sys.platform, ".so")
    beside = os.path.join(os.path.dirname(os.path.abspath(__file__)), name)
    return beside if os.path.exists(beside) else ctypes.util.find_library("amplify") or name


@functools.lru_cache(maxsize=None)
def _load() -> tuple[ctypes.CDLL, int]:
    """Return the library, and the id of the process that loaded it."""
    try:
        c = ctypes.CDLL(_library_path())
    except OSError as cause:
        raise Error(f"cannot load libamplify: {cause}. Build it with `go build -buildmode=c-shared "
                    "-o libamplify.so ./cmd/libamplify`, and name it in AMPLIFY_LIBRARY") from cause
    c.amplify_budget.argtypes = [c_char_p, c_int64, c_int64, c_double, c_int64, POINTER(_Figures)]
    c.amplify_seed_bits.argtypes = [c_char_p, c_int64, c_int64, POINTER(c_int64)]
    c.amplify_new.argtypes = [c_char_p, c_int64, c_int64, c_char_p, c_size_t, POINTER(c_uint64)]
    c.amplify_reseed.argtypes = [c_uint64, c_char_p, c_size_t]
    c.amplify_hash.argtypes = [c_uint64, c_char_p, c_size_t, c_char_p, c_size_t]
    c.amplify_free.argtypes = [c_uint64]
    c.amplify_error.restype = c_char_p
    return c, os.getpid()


def _call(function: str, *arguments: object) -> None:
    c, process = _load()
    if process != os.getpid():
        raise Error('libamplify was loaded before a fork, and could hang: use the "spawn" method')
    if status := getattr(c, function)(*arguments):
        exception = {2: InvalidInput, 4: NotEnoughEntropy}.get(status, Error)
        raise exception(c.amplify_error().decode(errors="replace"))


def _free(handle: int) -> None:
    if _load()[1] == os.getpid():
        _call("amplify_free", handle)
