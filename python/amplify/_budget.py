"""How long a pad may be."""

from __future__ import annotations

import dataclasses
from typing import TYPE_CHECKING

from ._job import Job
from ._library import int64
from ._terms import Terms, new_job

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclasses.dataclass(frozen=True)
class Budget:
    """Accounts for every bit of a key. The fields are the keys of the command's JSON.

    log2_epsilon bounds the output's distance from uniform, and log2_failure is the figure to quote:
    it adds the chance that keys which differ pass the confirmation. s0, s1 and phase_error are for
    decoy states. A field that does not apply is zero. Only those up to log2_information count
    for equality.
    """

    key_bits: int
    leak_bits: int
    min_entropy_bits: int
    confirm_bits: int
    max_output_bits: int
    output_bits: int
    seed_bits: int
    log2_epsilon: float
    log2_information: float
    log2_failure: float = dataclasses.field(default=0.0, compare=False)
    family: str = dataclasses.field(default="", compare=False)
    spent_bits: int = dataclasses.field(default=0, compare=False)
    correction_bits: int = dataclasses.field(default=0, compare=False)
    syndrome_bits: int = dataclasses.field(default=0, compare=False)
    seed_leak_bits: int = dataclasses.field(default=0, compare=False)
    field_bits: int = dataclasses.field(default=0, compare=False)
    reply_bytes: int = dataclasses.field(default=0, compare=False)
    s0: float = dataclasses.field(default=0.0, compare=False)
    s1: float = dataclasses.field(default=0.0, compare=False)
    phase_error: float = dataclasses.field(default=0.0, compare=False)


@dataclasses.dataclass(frozen=True)
class Result:
    """Describes a pad that has been made. Nothing in it tells of the key or the pad.

    corrected_bits is how many bits of its key the second party corrected. receive_only is set if
    this party is known to have made this pad before, so that this copy cannot send. earlier is the
    first party's account of earlier runs on the key, for the second party's keyword of that name.
    """

    fingerprint: str
    budget: Budget
    corrected_bits: int
    receive_only: bool
    warnings: tuple[str, ...]
    warning_kinds: tuple[str, ...] = ()
    earlier: str = ""


def result_of(job: Job) -> Result:
    """Return that of a party's step, and issue its warnings."""
    job.warn()
    return Result(
        fingerprint=job.text("fingerprint"),
        budget=job.results(Budget),
        corrected_bits=job.integer("corrected_bits"),
        receive_only=job.integer("receive_only") != 0,
        warnings=job.lines("warnings"),
        warning_kinds=job.lines("warning_kinds"),
        earlier=job.text("earlier"),
    )


def budget(key_bits: int, leak_bits: int | None = None, **terms: Unpack[Terms]) -> Budget:
    """Work out the pad that a key can give, without a key.

    leak_bits is the same as the keyword leak. See `Terms` for the other keywords.
    """
    if leak_bits is not None:
        if terms.get("leak") is not None:
            raise TypeError("give only one of leak_bits and leak")
        terms["leak"] = leak_bits
    job = new_job(terms, Terms)
    job.run("plan", int64(key_bits), long=False)
    job.warn()
    return job.results(Budget)
