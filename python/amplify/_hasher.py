"""The bare hash function, prepared for many keys."""

from __future__ import annotations

import ctypes
import threading
from typing import TYPE_CHECKING, Any, Callable, Literal, overload

from ._bits import bytes_for, need_numpy, pack, unpack
from ._errors import InvalidInput
from ._job import Job, Output, interruptible
from ._library import Handle, c_text, call, int64

if TYPE_CHECKING:
    from ._bits import BitArray

_LONG_BITS = 1 << 24  # with a shorter key and seed, a call ends too soon to need interrupting


class Hasher:
    """One member of a family, for keys of one length. Threads may share it.

    It does no accounting and no key confirmation. The seed is public, but must be uniform,
    independent of the key, and not of the adversary's choosing. `draw_seed` makes one.

    A pickle or a copy carries the seed, and becomes a hasher of its own, which is prepared when it
    is first used.
    """

    def __init__(self, key_bits: int, out_bits: int, seed: object, *,
                 family: str = "modified-toeplitz") -> None:
        self._key_bits, self._out_bits, self._family = int64(key_bits), int64(out_bits), family
        length = ctypes.c_int64()
        call("seed_bits", c_text("family", family), self._key_bits, self._out_bits,
             ctypes.byref(length))
        self._seed_bits = length.value
        self._is_long = max(self._key_bits, self._seed_bits) >= _LONG_BITS
        self._seed = bytes(pack("seed", seed, self._seed_bits).data)
        self._start_unprepared()
        self._prepared()

    def _start_unprepared(self) -> None:
        self._handle: Handle | None = None
        self._is_closed = False
        self._seed_lock = threading.Lock()  # keeps _seed equal to the library's

    def _prepared(self) -> Handle:
        """Return the library's hasher, and make it if there is none yet."""
        def work() -> None:
            with self._seed_lock:
                if self._handle is None:  # or else another thread came first
                    self._handle = Handle("new", "free", c_text("family", self._family),
                                          self._key_bits, self._out_bits,
                                          self._seed, len(self._seed))

        self._check_not_closed()
        if self._handle is None:
            self._run(work)
        assert self._handle is not None
        return self._handle

    def _check_not_closed(self) -> None:
        if self._is_closed:
            raise InvalidInput("the hasher has been freed")

    def _run(self, work: Callable[[], None]) -> None:
        if self._is_long:
            interruptible(work)
        else:
            work()

    @overload
    def hash(self, key: object, *, array: Literal[False] = False) -> bytes: ...

    @overload
    def hash(self, key: object, *, array: Literal[True]) -> BitArray: ...

    def hash(self, key: object, *, array: bool = False) -> bytes | BitArray:
        """Return the hash of key. As bytes, the unused bits of the last are zero."""
        need_numpy(array)
        data = pack("key", key, self._key_bits).data
        size = bytes_for(self._out_bits)
        handle = self._prepared()
        if self._is_long:
            out = Output(size)
            with self._seed_lock:  # which waits for a reseed that Ctrl-C has left running
                Job().run("hash_in", handle, out, size, data, len(data))
            return unpack(out.take(), self._out_bits, array)
        small = ctypes.create_string_buffer(size)
        call("hash", handle, small, size, data, len(data))
        return unpack(small.raw, self._out_bits, array)

    def reseed(self, seed: object) -> None:
        """Switch to another member of the family. After bad input the old seed still holds.

        After Ctrl-C either seed may hold, so reseed again.
        """
        packed = bytes(pack("seed", seed, self._seed_bits).data)
        handle = self._prepared()

        def work() -> None:
            with self._seed_lock:
                call("reseed", handle, packed, len(packed))
                self._seed = packed

        self._run(work)

    def close(self) -> None:
        """Release the hasher now, not when it is collected. A second call does nothing."""
        self._is_closed = True
        if self._handle is not None:
            self._handle.free()

    def __enter__(self) -> Hasher:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __getstate__(self) -> dict[str, Any]:
        with self._seed_lock:
            self._check_not_closed()
            state = dict(self.__dict__)
        del state["_handle"], state["_is_closed"], state["_seed_lock"]
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        # This must not call the library, which can fail: a multiprocessing.Pool loses a task that
        # raises while it is unpickled, and waits for it for ever.
        if "_seed" not in state:
            raise InvalidInput("this Hasher was pickled without its seed")
        self.__dict__.update(state)
        self._start_unprepared()
