"""The min-entropy of a noise source, by the estimators of NIST SP 800-90B."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ._job import Job
from ._library import c_text
from ._samples import as_file
from ._terms import Reading, new_job

if TYPE_CHECKING:
    from typing_extensions import Unpack


class EstimateTerms(Reading, total=False):
    """The keywords of `estimate`."""


@dataclass(frozen=True)
class Estimate:
    """What `estimate` found. The fields are the keys of the command's JSON.

    samples, sample_width:  how many samples were assessed, and the bits that each gives to a key.
    assessed_bits:  which of those the estimators saw, at most 8; 0 is the least significant.
    min_entropy:    the least estimate, in bits for each sample.
    entropy_rate:   the same for each bit of the whole sample.
    decided_by:     the estimate that gave it, such as "bitstring.compression".
    literal:        each estimator's bits for each sample, or None if it was skipped.
    bitstring:      likewise for each bit. It is empty if the samples take only two values.
    """

    samples: int
    sample_width: int
    assessed_bits: list[int]
    min_entropy: float
    entropy_rate: float
    decided_by: str
    literal: dict[str, float | None]
    bitstring: dict[str, float | None]


def estimate(samples: object, **terms: Unpack[EstimateTerms]) -> Estimate:
    """Estimate the min-entropy of a noise source from 1000 to 10**7 of its samples.

        ceiling = amplify.estimate(readings, sample_width=12).entropy_rate

    samples is a list or an array of any integer type, the path of a file in any form that the
    command reads, or such a file's bytes. Without sample_width, a sample is a byte, or a bit if all
    are 0 or 1. The other keywords are key_bits, key_format, bit_order, signed, sample_step,
    keep_bits, sample_type, column, skip_bytes, threads and max_memory, which mean what the
    command's flags do.

    The figure is not a proof. It knows nothing of an adversary or of classical noise, so use it as
    a ceiling for a claim that rests on a model of the source. The time taken depends on the
    samples, so do not use them as key.
    """
    source: tuple[object, object, int]
    if isinstance(samples, (str, os.PathLike)):
        source = c_text("the samples' path", samples), None, 0
    else:
        file = as_file(samples, terms)
        source = None, file, len(file)
    job = new_job(terms, EstimateTerms)
    job.run("estimate", *source)
    job.warn()
    return Estimate(
        samples=job.integer("samples"),
        sample_width=job.integer("sample_width"),
        assessed_bits=[int(place) for place in job.lines("assessed_bits")],
        min_entropy=job.real("min_entropy"),
        entropy_rate=job.real("entropy_rate"),
        decided_by=job.text("decided_by"),
        literal=_group(job, "literal."),
        bitstring=_group(job, "bitstring."),
    )


def _group(job: Job, prefix: str) -> dict[str, float | None]:
    found = {name.removeprefix(prefix): job.real(name)
             for name in job.lines("estimators") if name.startswith(prefix)}
    return {name: None if math.isnan(entropy) else entropy for name, entropy in found.items()}
