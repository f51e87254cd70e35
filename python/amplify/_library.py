"""Finds and loads libamplify, and calls its functions."""

from __future__ import annotations

import ctypes
import ctypes.util
import functools
import operator
import os
import sys
import weakref
from ctypes import c_char_p, c_double, c_int64, c_size_t, c_uint64, c_void_p
from typing import Any, Union

from ._errors import KINDS, Error, InvalidInput
from ._signals import guard_handlers

Path = Union[str, "os.PathLike[str]"]

# The parts that the signatures in amplify.h are made of.
_HANDLE = [c_uint64]
_COUNT = [c_int64]
_TEXT = [c_char_p]
_POINTER = [c_void_p]
_BYTES = [c_void_p, c_size_t]
_BITS = [c_void_p, c_int64]
_OUTPUT = [c_void_p, c_void_p]

_SIGNATURES: dict[str, list[list[Any]]] = {
    "seed_bits": [_TEXT, _COUNT, _COUNT, _POINTER],
    "new": [_TEXT, _COUNT, _COUNT, _BYTES, _POINTER],
    "reseed": [_HANDLE, _BYTES],
    "hash": [_HANDLE, _BYTES, _BYTES],
    "free": [_HANDLE],
    "job_new": [_POINTER],
    "job_free": [_HANDLE],
    "cancel": [_HANDLE],
    "set_int": [_HANDLE, _TEXT, _COUNT],
    "set_real": [_HANDLE, _TEXT, [c_double]],
    "set_text": [_HANDLE, _TEXT, _TEXT],
    "set_bytes": [_HANDLE, _TEXT, _BYTES],
    "get_int": [_HANDLE, _TEXT, _POINTER],
    "get_real": [_HANDLE, _TEXT, _POINTER],
    "get_text": [_HANDLE, _TEXT, _OUTPUT],
    "key_size": [_HANDLE, _BYTES],
    "plan": [_HANDLE, _COUNT],
    "extract": [_HANDLE, _OUTPUT, _OUTPUT, _BITS],
    "derive": [_HANDLE, _OUTPUT, _BYTES, _BITS],
    "inspect": [_HANDLE, _OUTPUT, _BYTES],
    "first_party": [_HANDLE, _TEXT, _TEXT, _TEXT, _BYTES],
    "second_party": [_HANDLE, _TEXT, _TEXT, _TEXT, _BYTES],
    "pad_create": [_HANDLE, _TEXT, _TEXT, _BYTES, _BYTES],
    "pad_status": [_HANDLE, _TEXT],
    "encrypt": [_HANDLE, _TEXT, _OUTPUT, _BYTES],
    "decrypt": [_HANDLE, _TEXT, _OUTPUT, _BYTES],
    "encrypt_file": [_HANDLE, _TEXT, _TEXT, _TEXT],
    "decrypt_file": [_HANDLE, _TEXT, _TEXT, _TEXT],
    "tag": [_HANDLE, _TEXT, _OUTPUT, _BYTES],
    "verify": [_HANDLE, _TEXT, _BYTES, _BYTES],
    "store_init": [_HANDLE, _TEXT, _TEXT],
    "store_status": [_HANDLE, _TEXT],
    "store_take_size": [_HANDLE, _COUNT, _COUNT],
    "store_take": [_HANDLE, _TEXT, _OUTPUT, _OUTPUT, _COUNT, _COUNT],
    "store_claim_size": [_HANDLE, _POINTER, _POINTER, _COUNT],
    "store_claim": [_HANDLE, _TEXT, _OUTPUT, _POINTER, _COUNT],
    "link_open": [_HANDLE, _COUNT, _TEXT],
    "link_key": [_HANDLE, _COUNT, _BITS],
    "link_table": [_HANDLE, _COUNT, _BYTES],
    "link_file": [_HANDLE, _TEXT],
    "link_close": [_HANDLE],
    "stream_end": [_HANDLE],
    "stream_plan": [_HANDLE, _COUNT],
    "stream_start": [_HANDLE, _COUNT, _BYTES],
    "stream_write": [_HANDLE, _OUTPUT, _BYTES],
    "estimate": [_HANDLE, _TEXT, _BYTES],
    "seed_size": [_HANDLE, _COUNT, _COUNT],
    "draw_seed": [_HANDLE, _COUNT, _COUNT, _OUTPUT],
    "hash_once": [_HANDLE, _BITS, _BITS, _BYTES],
    "hash_in": [_HANDLE, _HANDLE, _BYTES, _BYTES],
    "debias": [_HANDLE, _OUTPUT, _BITS],
}


def _library_path() -> str:
    if path := os.environ.get("AMPLIFY_LIBRARY"):
        return path
    name = "libamplify" + {"darwin": ".dylib", "win32": ".dll"}.get(sys.platform, ".so")
    package = os.path.dirname(os.path.abspath(__file__))
    for folder in package, os.path.dirname(package):
        if os.path.exists(os.path.join(folder, name)):
            return os.path.join(folder, name)
    return ctypes.util.find_library("amplify") or name


@functools.lru_cache(maxsize=None)
def _load() -> tuple[ctypes.CDLL, int]:
    """Return the library, and the id of the process that loaded it."""
    path = _library_path()
    try:
        c = ctypes.CDLL(path)
        for name, parts in _SIGNATURES.items():
            getattr(c, "amplify_" + name).argtypes = [kind for part in parts for kind in part]
        guard_handlers(path)
    except (OSError, AttributeError) as cause:  # the latter, if the library is an older one
        raise Error(f"cannot load libamplify: {cause}. Install the package with pip, or build the "
                    "library from the same source with `go build -buildmode=c-shared -o "
                    "libamplify.so ./cmd/libamplify`, and name it in AMPLIFY_LIBRARY") from cause
    c.amplify_error.restype = c.amplify_error_kind.restype = c_char_p
    return c, os.getpid()


def call(function: str, *arguments: object) -> None:
    """Call amplify_<function> on this thread, and raise its error."""
    c, process = _load()
    if process != os.getpid():
        raise Error('libamplify was loaded before a fork, and could hang: use the "spawn" method')
    if getattr(c, "amplify_" + function)(*arguments):
        exception = KINDS.get(c.amplify_error_kind().decode(), Error)
        raise exception(c.amplify_error().decode(errors="replace"))


class Handle:
    """Owns one of the library's handles. It means nothing in another process, so it has no copy."""

    def __init__(self, new: str, free: str, *arguments: object) -> None:
        handle = c_uint64()
        call(new, *arguments, ctypes.byref(handle))
        self._as_parameter_ = handle.value  # which ctypes passes in the object's place
        self.free = weakref.finalize(self, _free, free, handle.value)
        setattr(self.free, "atexit", False)  # it would wait for a call that Ctrl-C has left behind

    def __reduce__(self) -> str:
        raise TypeError("a handle of libamplify cannot be pickled or copied")


def _free(function: str, handle: int) -> None:
    if _load()[1] == os.getpid():
        call(function, handle)


def int64(count: Any) -> int:
    """Take an integer, or a whole float such as 1e6. Refuse one that ctypes would wrap around."""
    is_whole_float = isinstance(count, float) and count.is_integer()
    whole = int(count) if is_whole_float else operator.index(count)
    if not -2**63 <= whole < 2**63:
        raise InvalidInput(f"the count {whole} does not fit in 64 bits")
    return whole


def c_text(name: str, value: Path) -> bytes:
    """Encode a name or a path, and refuse one that C would cut short."""
    if not isinstance(value, (str, os.PathLike)):
        raise InvalidInput(f"{name} is of type {type(value).__name__}, but must be text or a path")
    encoded = os.fsencode(value)
    if b"\0" in encoded:
        raise InvalidInput(f"{name} holds a NUL")
    return encoded
