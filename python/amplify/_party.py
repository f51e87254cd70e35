"""The two parties' steps on files, as the command takes them."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from ._bits import is_array, pack
from ._budget import Result, result_of
from ._errors import InvalidInput
from ._library import Path, c_text
from ._samples import as_file
from ._seed import SeedFile, seed_file
from ._terms import FileTerms, new_job

if TYPE_CHECKING:
    from typing_extensions import Unpack


def first_party(key: object, *, pad: Path, seed: Path, armor: bool = False,
                seed_source: bytes | Path | None = None, **terms: Unpack[FileTerms]) -> Result:
    """Make a pad, ready for `Pad`, and the seed file for the second party. Nothing is overwritten.

        result = amplify.first_party("secret.bin", leak=200, pad="secret.pad", seed="secret.seed")

    key is the path of a file in any form that the command reads, or a key in memory. A file's
    ledger is kept beside it, so that its entropy is never spent twice. For a key in memory, name
    one with the keyword ledger.

    Besides those of `Terms`, it takes these flags of the command as keywords: key_bits, key_format,
    column, skip_bytes, block, discard_earlier and auth_pad. armor writes the seed file as text, and
    seed_source is as for `extract`.
    """
    return _step("first_party", key, pad, seed, terms, armor=armor, seed_source=seed_source)


def second_party(key: object, *, pad: Path, seed: SeedFile, fingerprint: str | None = None,
                 unauthenticated: bool = False, **terms: Unpack[FileTerms]) -> Result:
    """Read the first party's seed file, and make the same pad.

    seed is a path, the file's bytes, or a `Seed`.

    It needs the first party's fingerprint, or auth_pad if the seed file is tagged with an earlier
    pad, or else unauthenticated=True. Give it earlier=result.earlier too, so that it counts the
    runs which it missed. The rest is as for `first_party`.
    """
    path, data = (seed, None) if isinstance(seed, (str, os.PathLike)) else (None, seed_file(seed))
    return _step("second_party", key, pad, path, terms, seed_file=data,
                 fingerprint=fingerprint, unauthenticated=unauthenticated)


def _step(function: str, key: object, pad: Path, seed: Path | None, terms: FileTerms,
          **own: object) -> Result:
    source: tuple[object, object, int]
    if isinstance(key, (str, os.PathLike)):
        source = c_text("the key's path", key), None, 0
    elif terms.get("sample_width") or is_array(key) and terms.get("column"):
        file = as_file(key, terms)
        source = None, file, len(file)
    else:
        packed = pack("key", key)
        source = None, packed.data, len(packed.data)
        if packed.was_bits:
            _describe_bits(terms, packed.bits)
    job = new_job(terms, FileTerms, **own)
    seed_path = None if seed is None else c_text("seed", seed)
    job.run(function, c_text("pad", pad), seed_path, *source)
    return result_of(job)


def _describe_bits(terms: FileTerms, bits: int) -> None:
    """Say how to read a key that has been packed here, whose last byte may be filled with zeros."""
    for name in "key_format", "bit_order", "column", "skip_bytes":
        if terms.get(name) is not None:
            raise InvalidInput(f"{name} is for files and bytes, and the key is given as bits")
    terms["key_format"] = "raw"
    terms["key_bits"] = terms.get("key_bits") or bits
    if terms["key_bits"] > bits:
        raise InvalidInput(f"key_bits is {terms['key_bits']}, and the key has only {bits}")
