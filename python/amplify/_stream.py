"""Endless blocks under one seed, as from a random-number generator."""

from __future__ import annotations

import contextlib
import dataclasses
import threading
from typing import TYPE_CHECKING, Literal, overload

from ._bits import Buffer, bytes_for, need_numpy, pack, unpack
from ._budget import Budget
from ._errors import ImplausibleKey, InvalidInput
from ._job import Output
from ._library import int64
from ._samples import as_samples
from ._terms import SampleTerms, new_job, put

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._bits import BitArray

_LONG_BYTES = 1 << 20  # a shorter write ends too soon to need interrupting
_START_UP_BYTES = 8192  # the most input that the health tests hold back


@dataclasses.dataclass(frozen=True)
class StreamTotals:
    """Accounts for all the blocks so far. The dropped bits are those that closing now would drop.

    The bounds add up over the blocks. They are those of one block if there is none.
    """

    blocks: int
    written_bits: int
    dropped_key_bits: int
    dropped_output_bits: int
    log2_epsilon: float
    log2_information: float


class Stream:
    """Cuts its input into blocks, and hashes them all under one seed.

        with amplify.Stream(1024, entropy_rate=0.7, out_bits=512) as stream:
            for chunk in source:
                sink.write(stream.write(chunk))

    The keywords of `Terms` are about one block, given all the blocks before it. No block may depend
    on the seed, which is bare bits, and is drawn if it is None. Blocks and outputs are joined bit
    by bit. Input that looks like text is refused, unless key_format is "raw".

    With sample_width, each write is an array or a list of any number of samples. Bytes then hold
    numbers of sample_type: by default the narrowest little-endian integers that fit, or with
    sample_step 64-bit floats.

    health_tests adds the two continuous tests of SP 800-90B. No output then comes until 1024
    samples have passed, and closing after fewer is an error.

    `seed` is the seed in use, `budget` is that of one block, and `totals` is of them all. Ctrl-C
    during a write ends the stream.
    """

    def __init__(self, block_bits: int, seed: object = None, *, key_format: str | None = None,
                 health_tests: bool = False, **terms: Unpack[SampleTerms]) -> None:
        self._lock = threading.Lock()
        self._warned: set[str] = set()
        self._arrays_are_bits: bool | None = None
        self._job = job = new_job(terms, SampleTerms, key_format=key_format,
                                  health_tests=health_tests)
        self._held_bytes = _START_UP_BYTES if health_tests else 0
        self._sample_type = terms.get("sample_type")
        self._sample_bytes = bytes_for(int64(terms.get("sample_width") or 0))
        job.run("stream_plan", int64(block_bits), long=False)
        self.budget = b = job.results(Budget)
        if seed is None:
            drawn = Output(bytes_for(b.seed_bits))
            job.run("draw_seed", b.key_bits, b.output_bits, *drawn.arguments())
            seed = drawn.take()
        self.seed = bytes(pack("seed", seed, b.seed_bits).data)
        job.run("stream_start", b.key_bits, self.seed, len(self.seed))
        job.warn()
        self.totals = StreamTotals(0, 0, 0, 0, b.log2_epsilon, b.log2_information)

    @overload
    def write(self, key: object, *, array: Literal[False] = False) -> bytes: ...

    @overload
    def write(self, key: object, *, array: Literal[True]) -> BitArray: ...

    def write(self, key: object, *, array: bool = False) -> bytes | BitArray:
        """Take whole bytes or samples, and return the whole bytes of output that they complete.

        A block that is not plausible ends the stream with `ImplausibleKey`, whose `output` is that
        of the blocks before it.
        """
        need_numpy(array)
        output = self._write_samples(key) if self._sample_bytes else self._write_bits(key)
        return unpack(output, 8 * len(output), array)

    def _write_samples(self, key: object) -> bytes:
        samples = as_samples("input", key)
        if samples.type and self._sample_type:
            raise InvalidInput("sample_type is only for bytes, and an array has its own type")
        with self._lock:
            self._check_open()
            put(self._job, "sample_type", samples.type or self._sample_type or "auto")
            return self._write(samples.data, samples.most * self._sample_bytes)

    def _write_bits(self, key: object) -> bytes:
        packed = pack("input", key)
        if hasattr(key, "__array__") and packed.bits > 0:
            self._check_reading(packed.was_bits)
        if packed.bits % 8:
            raise InvalidInput(f"a stream takes a multiple of 8 bits at a time, not {packed.bits}")
        with self._lock:
            self._check_open()
            if packed.was_bits:
                put(self._job, "key_format", "raw")
            return self._write(packed.data, len(packed.data))

    def _check_open(self) -> None:
        if not self._job.free.alive:
            raise InvalidInput("the stream is closed")

    def _check_reading(self, is_bits: bool) -> None:
        """A short array of uint8 may pass for bits or for bytes, so all must be read alike."""
        if self._arrays_are_bits not in (None, is_bits):
            raise InvalidInput("some of the stream's arrays are all 0 or 1, and others are not. "
                               "If they are bits, remove the other values. If they are packed, "
                               "pass their tobytes()")
        self._arrays_are_bits = is_bits

    def _write(self, data: Buffer, key_bytes: int) -> bytes:
        out = Output(self._held_bytes + key_bytes + self.budget.output_bits // 8 + 2)
        is_long = len(data) + self.budget.seed_bits // 8 >= _LONG_BYTES
        try:
            self._job.run("stream_write", *out.arguments(), data, len(data), long=is_long)
        except ImplausibleKey as error:
            error.output = out.take()
            raise
        finally:
            with contextlib.suppress(InvalidInput):  # input that was refused has no results
                self.totals = self._job.results(StreamTotals)
        self._job.warn(self._is_new)
        return out.take()

    def _is_new(self, kind: str) -> bool:
        """Each write repeats the warnings so far, with new figures."""
        is_new = kind not in self._warned
        self._warned.add(kind)
        return is_new

    def close(self) -> None:
        """Clear the stream's memory. A last partial block, or byte of output, is dropped."""
        self._close(is_checked=True)

    def _close(self, is_checked: bool) -> None:
        with self._lock:
            try:
                if is_checked and self._held_bytes and self._job.succeeded and self._job.free.alive:
                    self._job.run("stream_end", long=False)
            finally:
                self._job.free()

    def __enter__(self) -> Stream:
        return self

    def __exit__(self, *exception: object) -> None:
        self._close(is_checked=exception[0] is None)

    def __reduce__(self) -> str:
        raise TypeError("a Stream cannot be pickled or copied, since both copies would hash the "
                        "part of a block that it holds. Make another with the same seed")
