"""The seed file."""

from __future__ import annotations

import os
from typing import Union

from ._bits import Buffer, buffer
from ._budget import Budget, Result
from ._errors import InvalidInput
from ._job import Job, Output

SeedFile = Union["Seed", bytes, bytearray, memoryview, str, "os.PathLike[str]"]


class Seed:
    """All that the first party publishes. bytes(seed) is the seed file, as the command has it.

    fingerprint must reach the second party over a channel that the adversary cannot alter. That of
    a file which has just arrived proves nothing, until it is compared with the first party's.

    key_bits, output_bits and family are the file's fields. Only a seed from `extract` has a budget,
    and earlier, as in `Result`.
    """

    fingerprint: str
    key_bits: int
    output_bits: int
    family: str
    budget: Budget
    earlier: str

    def __init__(self, file: SeedFile) -> None:
        """Check a seed file for damage. It is bytes, armored text or a pathlib.Path."""
        data = bytes(seed_file(file))
        job = Job()
        job.run("inspect", None, None, data, len(data))
        self._describe(data, job)

    def _describe(self, file: bytes, job: Job) -> None:
        self._file = file
        self.fingerprint = job.text("fingerprint")
        self.key_bits = job.integer("key_bits")
        self.output_bits = job.integer("output_bits")
        self.family = job.text("family")

    def bare(self) -> bytes:
        """Return only the seed's bits, as `Hasher` and other implementations take them."""
        out = Output(len(self._file))
        Job().run("inspect", *out.arguments(), self._file, len(self._file))
        return out.take()

    def __bytes__(self) -> bytes:
        return self._file

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Seed) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        return (f"<amplify.Seed {self.fingerprint}: {self.family}, "
                f"{self.key_bits} to {self.output_bits} bits>")


def drawn_seed(file: bytes, job: Job, result: Result) -> Seed:
    """Return the seed that a job has just written, which needs no check."""
    seed = Seed.__new__(Seed)
    seed._describe(file, job)
    seed.budget, seed.earlier = result.budget, result.earlier
    return seed


def seed_file(file: SeedFile) -> Buffer:
    """Return the bytes of a seed file in any of its forms, unchecked."""
    if isinstance(file, Seed):
        return bytes(file)
    if isinstance(file, os.PathLike):
        with open(file, "rb") as opened:
            return opened.read()
    if isinstance(file, str):
        if "BEGIN" not in file:
            raise InvalidInput("the seed file is text, but not armor. "
                               "To read it from a file, give a pathlib.Path")
        return file.encode(errors="replace")
    return buffer("seed file", file, "a Seed, bytes, armored text or a pathlib.Path")
