"""The keywords that the calls share, which the library takes as the settings of a job."""

from __future__ import annotations

import json
import numbers
import os
from typing import Any, Mapping, Sequence, TypedDict

from ._bits import buffer
from ._errors import InvalidInput
from ._job import Job
from ._library import Path, c_text, call, int64


class Work(TypedDict, total=False):
    """How a call is carried out. None of these changes its result."""

    threads: int
    kernel: str
    max_memory: int


class Reading(Work, total=False):
    """How a key or samples are read, from any form."""

    key_bits: int
    key_format: str
    bit_order: str
    sample_width: int
    signed: bool
    sample_step: float | str
    keep_bits: int
    sample_type: str
    column: str | int
    skip_bytes: int


class Terms(Work, total=False):
    """The keywords of `budget`, `extract`, `derive`, `Stream` and the parties on files.

    They mean what the command's flags do. A share may be a number, or text such as "3%".

    State the entropy in one of these ways:

    leak:           bits that the adversary may know of a uniform key, or text such as "10%".
    min_entropy:    the key's min-entropy, in bits.
    entropy_rate:   the min-entropy for each bit of the key.
    qber, sample_bits, quality:
                    BB84 with single photons. leak is then what error correction disclosed, and
                    may be left out with errors.
    decoy, decoy_proof:
                    BB84 with decoy states, and leak likewise. The counts are a file, or a dict
                    of the lists intensities, probabilities, key_detections, key_errors,
                    test_detections and test_errors.

    The rest have defaults:

    epsilon or log2_epsilon:      the output's greatest distance from uniform: 2**-64.
    smoothing or log2_smoothing:  the parameter of a smooth min-entropy: none.
    out_bits:       the output's length: the most that epsilon allows.
    errors:         the share of bits in which the keys may differ, up to 0.11: none.
    confirm_bits:   the length of the tag that shows whether they differ: 64.
    family:         "modified-toeplitz", another family, or "trevisan".
    seed_leak:      the min-entropy that the seed lacks, in bits or such as "5%": none.
    reply_share:    the share of the pad for the second party's messages: none.
    spent_bits:     the outputs, tags and syndromes of earlier pads from this key: none.
    total_bits:     a limit on those together with this pad's, to protect the earlier pads: none.
    threads, kernel, max_memory:  how the work is done: all cores, the fastest tier, no limit.

    All but `budget` also read a key that is samples: an array or a list of numbers.

    sample_width:   the bits of each sample. The entropy is stated for the bits that are kept.
    signed:         True if they are from -2**(sample_width - 1) up, and not from 0.
    sample_step:    they are measured values, such as volts, in signed steps of this size, which
                    may be text such as "2.5/4096".
    keep_bits:      how many of the low bits of each are key: all.
    bit_order:      which of those comes first, "msb" or "lsb": "msb".
    sample_type:    the type of samples that are given as bytes, such as "i2be" or ">i2".
    """

    leak: float | str
    min_entropy: float
    entropy_rate: float | str
    qber: float | str
    sample_bits: int
    quality: float
    decoy: Mapping[str, Sequence[float]] | Path
    decoy_proof: str
    epsilon: float
    log2_epsilon: float
    smoothing: float
    log2_smoothing: float
    out_bits: int
    errors: float | str
    confirm_bits: int
    family: str
    seed_leak: float | str
    reply_share: float | str
    spent_bits: int
    total_bits: int


class SampleTerms(Terms, total=False):
    """The keywords of a `Stream`, and of all that reads a key."""

    sample_width: int
    signed: bool
    sample_step: float | str
    keep_bits: int
    sample_type: str
    bit_order: str


class KeyTerms(SampleTerms, total=False):
    """The keywords of a party's step."""

    key_bits: int
    key_format: str
    ledger: Path
    block: str | int
    earlier: str
    discard_earlier: bool
    auth_pad: Path


class FileTerms(KeyTerms, total=False):
    """The keywords of `first_party` and `second_party`."""

    column: str | int
    skip_bytes: int


_FLAGS = {"armor", "discard_earlier", "health_tests", "receive_only", "signed", "single_photon",
          "unauthenticated"}


def new_job(given: Mapping[str, Any], allowed: type = Work, **own: object) -> Job:
    """Return a job with a caller's keywords, and the function's own. None is left out."""
    for name in given:
        if name not in allowed.__annotations__:
            raise TypeError(f"unexpected keyword argument {name!r}; see help(amplify.Terms)")
    job = Job()
    for name, value in {**given, **own}.items():
        if value is not None:
            put(job, name, value)
    return job


def _as_json(name: str, lists: Any) -> bytes:
    try:
        return json.dumps(dict(lists), default=lambda array: array.tolist()).encode()
    except (TypeError, ValueError, AttributeError):
        raise InvalidInput(f"{name} must be a path, or a dict of lists of numbers") from None


def put(job: Job, name: str, value: Any) -> None:
    """Change a setting. The library checks that the value's type suits it."""
    setting = name.encode()
    if isinstance(value, bool) != (name in _FLAGS):
        raise InvalidInput(f"{name} must {'' if name in _FLAGS else 'not '}be True or False")
    if isinstance(value, (str, os.PathLike)):
        call("set_text", job, setting, c_text(name, value))
    elif isinstance(value, numbers.Integral):
        call("set_int", job, setting, int64(value))
    elif isinstance(value, numbers.Real):
        if float(value).is_integer() and abs(float(value)) <= 2**53:  # such as 1e6
            call("set_int", job, setting, int(float(value)))
        else:
            call("set_real", job, setting, float(value))
    else:
        data = _as_json(name, value) if name == "decoy" else buffer(name, value, "a number or text")
        call("set_bytes", job, setting, data, len(data))
