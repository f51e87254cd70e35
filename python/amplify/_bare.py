"""The bare functions, which do no accounting and no key confirmation."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, overload

from ._bits import bytes_for, need_numpy, pack, unpack
from ._job import Job, Output
from ._library import Path, int64
from ._terms import Work, new_job

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._bits import BitArray


class Function(Work, total=False):
    """The keywords that pick a bare function."""

    family: str
    field_bits: int
    design: str


def seed_bits(key_bits: int, out_bits: int, **function: Unpack[Function]) -> int:
    """Return the length of the seed for these lengths. The keywords are as for `hash_once`."""
    return _seed_bits(new_job(function, Function), key_bits, out_bits)


def _seed_bits(job: Job, key_bits: int, out_bits: int) -> int:
    job.run("seed_size", int64(key_bits), int64(out_bits), long=False)
    return job.integer("seed_bits")


def draw_seed(key_bits: int, out_bits: int, *, seed_source: bytes | Path | None = None,
              **function: Unpack[Function]) -> bytes:
    """Return a random bare seed. seed_source is as for `extract`, and the rest for `hash_once`."""
    job = new_job(function, Function, seed_source=seed_source)
    seed = Output(bytes_for(_seed_bits(job, key_bits, out_bits)))
    job.run("draw_seed", int64(key_bits), int64(out_bits), *seed.arguments())
    return seed.take()


@overload
def hash_once(key: object, seed: object, out_bits: int, *, key_bits: int | None = None,
              array: Literal[False] = False, **function: Unpack[Function]) -> bytes: ...


@overload
def hash_once(key: object, seed: object, out_bits: int, *, key_bits: int | None = None,
              array: Literal[True], **function: Unpack[Function]) -> BitArray: ...


def hash_once(key: object, seed: object, out_bits: int, *, key_bits: int | None = None,
              array: bool = False, **function: Unpack[Function]) -> bytes | BitArray:
    """Return the hash of one key under a bare seed, with no accounting.

    family is "modified-toeplitz" by default, or "toeplitz", "circulant", "matrix", "affine",
    "field", "prime", "dodis" or "trevisan". The last needs field_bits, which its `budget` gives,
    and has the design "block" or "basic". key_bits gives the length of a packed key that ends
    within its last byte.
    """
    need_numpy(array)
    job = new_job(function, Function)
    out_bits = int64(out_bits)
    x = pack("key", key, None if key_bits is None else int64(key_bits))
    s = pack("seed", seed, _seed_bits(job, x.bits, out_bits))
    out = Output(bytes_for(out_bits))
    job.run("hash_once", out, out_bits, x.data, x.bits, s.data, len(s.data))
    return unpack(out.take(), out_bits, array)


@overload
def debias(bits: object, *, key_format: str | None = None,
           array: Literal[False] = False) -> bytes: ...


@overload
def debias(bits: object, *, key_format: str | None = None, array: Literal[True]) -> BitArray: ...


def debias(bits: object, *, key_format: str | None = None, array: bool = False) -> bytes | BitArray:
    """Von Neumann's extractor: of each pair of bits that differ, return the first.

    The output is exactly uniform if the bits are independent and all have the same bias. It
    promises nothing from min-entropy alone. Bytes lack a last partial byte; an array has every bit.

    Bytes that look like text, or like one bit to a byte, are refused unless key_format is "raw".
    """
    need_numpy(array)
    x = pack("input", bits)
    job = new_job({}, key_format="raw" if x.was_bits else key_format)
    out = Output(x.bits // 16 + 1)
    job.run("debias", *out.arguments(), x.data, x.bits)
    job.warn()
    kept = job.integer("output_bits")
    return unpack(out.take(), kept, True) if array else out.take()[:kept // 8]
