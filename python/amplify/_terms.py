"""The keywords that the calls share, and how each becomes a setting of a job."""

from __future__ import annotations

import json
import math
import numbers
import os
from fractions import Fraction
from typing import Any, Callable, Mapping, Sequence, TypedDict

from ._bits import buffer
from ._errors import InvalidInput
from ._job import Job
from ._library import Path, c_text, call, int64


class Work(TypedDict, total=False):
    """How a call is carried out. None of these changes its result."""

    threads: int
    kernel: str
    max_memory: int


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


class KeyTerms(Terms, total=False):
    """The keywords of a call that takes a key."""

    key_bits: int
    key_format: str


class FileTerms(KeyTerms, total=False):
    """The keywords of `first_party` and `second_party`."""

    bit_order: str
    sample_width: int
    column: str | int
    skip_bytes: int
    ledger: Path
    block: str | int
    earlier: str
    discard_earlier: bool
    auth_pad: Path


_FLAGS = {"armor", "discard_earlier", "receive_only", "unauthenticated"}
_AMOUNTS = {"leak", "seed_leak"}  # in bits, or as a share under another name
_ROUNDINGS: dict[str, Callable[[float], int]] = {  # each toward a shorter pad
    "leak": math.ceil, "seed_leak": math.ceil, "min_entropy": math.floor,
}
_SHARES = {"entropy_rate", "qber", "errors", "reply_share"}


def new_job(given: Mapping[str, Any], allowed: type = Work, **own: object) -> Job:
    """Return a job with a caller's keywords, and the function's own. None is left out."""
    for name in given:
        if name not in allowed.__annotations__:
            raise TypeError(f"unexpected keyword argument {name!r}; see help(amplify.Terms)")
    job = Job()
    for name, value in {**given, **own}.items():
        if value is not None:
            put(job, *_translate(name, value))
    return job


def _translate(name: str, value: Any) -> tuple[str, object]:
    """Return the setting that a keyword stands for."""
    if isinstance(value, str) and name in _AMOUNTS:
        return name + "_share", _percentage(name, value)
    if isinstance(value, str) and name in _SHARES:
        return name, _percentage(name, value)
    if isinstance(value, float) and name in _ROUNDINGS:
        return name, _whole_bits(name, value)
    if name == "decoy":
        return name, _decoy_file(value)
    if name == "seed_source" and not isinstance(value, (str, os.PathLike)):
        return "seed_data", bytes(buffer("seed_source", value, "bytes or a path"))
    if name in ("column", "block"):
        return name, str(value)
    return name, value


def _whole_bits(name: str, bits: float) -> int:
    if bits != 0 and not 1 <= bits < math.inf:
        raise InvalidInput(f"{name} is {bits}, but counts bits. A share is text such as "
                           'leak="10%", or a number in entropy_rate')
    return _ROUNDINGS[name](bits)


def _percentage(name: str, text: str) -> float:
    try:
        if text.endswith("%"):
            return float(Fraction(text[:-1]) / 100)
    except (ValueError, ArithmeticError):
        pass
    raise InvalidInput(f'{name} must be a number, or text such as "10%"')


def _decoy_file(counts: Any) -> bytes:
    if isinstance(counts, (str, os.PathLike)):
        with open(counts, "rb") as file:
            return file.read()
    try:
        return json.dumps(dict(counts), default=lambda array: array.tolist()).encode()
    except (TypeError, ValueError, AttributeError):
        raise InvalidInput("decoy must be a path, or a dict of lists of numbers") from None


def put(job: Job, name: str, value: Any) -> None:
    """Change a setting. The library checks that the value's type suits it."""
    setting = name.encode()
    if isinstance(value, bool) != (name in _FLAGS):
        raise InvalidInput(f"{name} must {'' if name in _FLAGS else 'not '}be True or False")
    if isinstance(value, bytes):
        call("set_bytes", job, setting, value, len(value))
    elif isinstance(value, (str, os.PathLike)):
        call("set_text", job, setting, c_text(name, value))
    elif isinstance(value, numbers.Integral):
        call("set_int", job, setting, int64(value))
    elif not isinstance(value, numbers.Real):
        raise InvalidInput(f"{name} cannot be of type {type(value).__name__}")
    elif float(value).is_integer() and abs(float(value)) <= 2**53:  # such as 1e6
        call("set_int", job, setting, int(float(value)))
    else:
        call("set_real", job, setting, float(value))
