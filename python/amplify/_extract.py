"""The two parties' steps, in memory."""

from __future__ import annotations

from typing import TYPE_CHECKING, Callable, Literal, overload

from ._bits import Packed, bytes_for, need_numpy, pack, unpack
from ._budget import Result, result_of
from ._errors import NotEnoughEntropy
from ._job import Job, Output
from ._library import Path, int64
from ._samples import as_file
from ._seed import Seed, SeedFile, drawn_seed, seed_file
from ._terms import KeyTerms, new_job

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._bits import BitArray


@overload
def extract(key: object, *, seed_source: bytes | Path | None = None,
            array: Literal[False] = False, **terms: Unpack[KeyTerms]) -> tuple[bytes, Seed]: ...


@overload
def extract(key: object, *, seed_source: bytes | Path | None = None,
            array: Literal[True], **terms: Unpack[KeyTerms]) -> tuple[BitArray, Seed]: ...


def extract(key: object, *, seed_source: bytes | Path | None = None,
            array: bool = False, **terms: Unpack[KeyTerms]) -> tuple[bytes | BitArray, Seed]:
    """The first party's step: return the secret pad, and the public seed for the second party.

        pad, seed = amplify.extract(key, leak=200)

    State the entropy with the keywords of `Terms`. seed.budget accounts for the pad.

    key_bits gives the length of a packed key that ends within its last byte. Bytes that look like
    text, or a file of another kind, are refused unless key_format is "raw". With sample_width, the
    key is an array or a list of samples, or bytes that are read as the command reads a file.

    seed_source is true random bytes, or the path of a file or device that has them. The default is
    the system's generator.

    The key is then spent. Only a ledger records that: name one with ledger, and then block and
    discard_earlier are as the command's flags. auth_pad tags the seed file with an earlier pad.
    """
    need_numpy(array)
    job, packed, key_bits = _start(key, terms, seed_source=seed_source)
    pad, file = _outputs(job, key_bits)
    job.run("extract", *pad.arguments(), *file.arguments(), packed.data, packed.bits)
    seed = drawn_seed(file.take(), job, result_of(job))
    return unpack(pad.take(), seed.output_bits, array), seed


@overload
def derive(key: object, seed: SeedFile, *, fingerprint: str | None = None,
           unauthenticated: bool = False, report: Callable[[Result], object] | None = None,
           receive_only: bool = False,
           array: Literal[False] = False, **terms: Unpack[KeyTerms]) -> bytes: ...


@overload
def derive(key: object, seed: SeedFile, *, fingerprint: str | None = None,
           unauthenticated: bool = False, report: Callable[[Result], object] | None = None,
           receive_only: bool = False,
           array: Literal[True], **terms: Unpack[KeyTerms]) -> BitArray: ...


def derive(key: object, seed: SeedFile, *, fingerprint: str | None = None,
           unauthenticated: bool = False, report: Callable[[Result], object] | None = None,
           receive_only: bool = False,
           array: bool = False, **terms: Unpack[KeyTerms]) -> bytes | BitArray:
    """The second party's step: return the first party's pad, or raise `KeysDiffer`.

        pad = amplify.derive(key, seed_file, leak=200, fingerprint=fingerprint)

    With a seed of her choice, an adversary can know the whole pad. So give the first party's
    fingerprint, received over a channel that she cannot alter. Or give auth_pad if the seed file
    is tagged. Or say unauthenticated=True, and compare the fingerprints before the pad is used.

    The keywords of `Terms` are this party's own, and the pad may be no longer than they allow. If
    the first party gave errors, a copy of the key is corrected first. report, if given, is called
    with the `Result`. The key and its ledger are as for `extract`. After a retry, give
    earlier=seed.earlier from the first party. A pad that the ledger lists is made again only with
    receive_only=True, and must then be saved with that too.
    """
    need_numpy(array)
    job, packed, key_bits = _start(key, terms, fingerprint=fingerprint,
                                   unauthenticated=unauthenticated, receive_only=receive_only)
    file = seed_file(seed)
    pad = Output(bytes_for(key_bits))
    job.run("derive", *pad.arguments(), file, len(file), packed.data, packed.bits)
    result = result_of(job)
    if report is not None:
        report(result)
    return unpack(pad.take(), result.budget.output_bits, array)


def _outputs(job: Job, key_bits: int) -> tuple[Output, Output]:
    """Return room for the pad and the seed file."""
    try:
        job.run("plan", key_bits, long=False)
    except NotEnoughEntropy:  # the step refuses too, once its ledger has noted the run
        return Output(0), Output(0)
    return Output(job.integer("pad_bytes")), Output(job.integer("seed_file_bytes"))


def _start(key: object, terms: KeyTerms, **own: object) -> tuple[Job, Packed, int]:
    """Return the job, the buffer that it reads, and the bits of key in that."""
    if terms.get("sample_width"):
        file = as_file(key, terms)
        job = new_job(terms, KeyTerms, **own)
        job.run("key_size", file, len(file))
        return job, Packed(file, 8 * len(file), was_bits=False), job.integer("key_bits")
    key_bits = terms.pop("key_bits", None)
    packed = pack("key", key, None if key_bits is None else int64(key_bits))
    if packed.was_bits:
        terms.setdefault("key_format", "raw")
    return new_job(terms, KeyTerms, **own), packed, packed.bits
