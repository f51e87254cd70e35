"""Pads on disk, and their messages."""

from __future__ import annotations

import dataclasses
import math
import os
from typing import Literal

from ._bits import Buffer, buffer, pack
from ._errors import InvalidInput
from ._job import Job, Output
from ._library import Path, c_text
from ._seed import Seed, SeedFile, seed_file
from ._terms import new_job

_MESSAGE_ROOM = 256  # as amplify.h gives it


@dataclasses.dataclass(frozen=True)
class PadStatus:
    """What is left of a pad. A message takes its length rounded up to 16 bytes, and 16 more."""

    pad_id: str
    role: str
    receive_only: bool
    pad_bytes: int
    reply_bytes: int
    sent_bytes: int
    send_left_bytes: int
    received_bytes: int
    receive_left_bytes: int


class Pad:
    """A pad's file, with the state file beside it that sees to it that no byte is used twice.

    It holds nothing open, so threads and processes may share it. Never copy the files, or restore
    them from a backup: each copy would send with the same bytes.

    If Ctrl-C comes just as `encrypt` or `decrypt` has spent the pad, the output is in the attribute
    `output` of the KeyboardInterrupt.
    """

    def __init__(self, path: Path) -> None:
        """Open a pad from `first_party`, `second_party`, `create` or the command."""
        self.path = os.path.join(os.getcwd(), os.fsdecode(c_text("the pad's path", path)))
        self.status()

    @classmethod
    def create(cls, path: Path, pad: object, seed: SeedFile | None, *,
               role: Literal["first", "second"], reply_share: float | str | None = None,
               receive_only: bool = False) -> Pad:
        """Save a pad from memory, for its owner alone. Nothing is overwritten.

            amplify.Pad.create("alice.pad", pad, seed, role="first")      # after extract
            amplify.Pad.create("bob.pad", pad, seed_file, role="second")  # after derive

        Two copies in one role would send with the same bytes. So save each pad once, or else with
        receive_only. A second copy is refused only within one process. The first party must give
        the `Seed` that `extract` returned. Nothing can show whether a seed belongs to the pad.

        For a pad that was made elsewhere, seed is None, and the parties agree on reply_share.
        """
        packed = pack("pad", pad)
        if packed.bits % 8:
            raise InvalidInput(f"a pad is whole bytes, and this has {packed.bits} bits")
        if seed is not None and reply_share is not None:
            raise InvalidInput("the seed file has the reply share: give it to extract")
        is_drawn = isinstance(seed, Seed) and hasattr(seed, "budget")
        if role == "first" and seed is not None and not is_drawn and not receive_only:
            raise InvalidInput('role="first" needs the Seed that extract returned. '
                               'After derive, the role is "second"')
        file: Buffer = b"" if seed is None else seed_file(seed)
        if seed is not None and len(file) == 0:
            raise InvalidInput("the seed file is empty")
        job = new_job({}, reply_share=reply_share, receive_only=receive_only)
        job.run("pad_create", c_text("the pad's path", path), c_text("role", role),
                packed.data, len(packed.data), file, len(file))
        return cls(path)

    def status(self) -> PadStatus:
        """Return what is left."""
        job = Job()
        self._run(job, "pad_status")
        return job.results(PadStatus)

    def encrypt(self, plaintext: bytes | bytearray | memoryview, *, armor: bool = False) -> bytes:
        """Return an authenticated message for the other party. With armor it is ASCII, for mail."""
        data = buffer("plaintext", plaintext)
        room = (2 if armor else 1) * len(data) + _MESSAGE_ROOM
        return self._convert(new_job({}, armor=armor), "encrypt", data, room)

    def decrypt(self, message: bytes | bytearray | memoryview | str) -> bytes:
        """Verify a message and return its plaintext. It opens only once.

        Of armored text or a saved mail, this opens the first message that is new.
        """
        if isinstance(message, str):
            message = message.encode(errors="replace")
        data = buffer("message", message)
        return self._convert(Job(), "decrypt", data, len(data))

    def encrypt_file(self, plaintext: Path, message: Path, *, armor: bool = False) -> None:
        """`encrypt` from a file to a new one, in constant memory."""
        job = new_job({}, armor=armor)
        self._run(job, "encrypt_file", c_text("message", message), c_text("plaintext", plaintext))

    def decrypt_file(self, message: Path, plaintext: Path) -> None:
        """`decrypt` from a file to a new one, in constant memory. A crash loses no message."""
        self._run(Job(), "decrypt_file", c_text("plaintext", plaintext), c_text("message", message))

    def tag(self, data: bytes | bytearray | memoryview) -> bytes:
        """Return a tag that authenticates public data of any length. It spends 16 bytes."""
        return self._convert(Job(), "tag", buffer("data", data), _MESSAGE_ROOM)

    def verify(self, data: bytes | bytearray | memoryview,
               tag: bytes | bytearray | memoryview) -> None:
        """Raise `Forged` unless the other party made tag for data. A tag is accepted only once."""
        given, signed = buffer("tag", tag), buffer("data", data)
        self._run(Job(), "verify", given, len(given), signed, len(signed))

    def _run(self, job: Job, function: str, *arguments: object) -> None:
        job.run(function, os.fsencode(self.path), *arguments)
        job.warn()

    def _convert(self, job: Job, function: str, data: Buffer, room: int) -> bytes:
        out = Output(room)
        job.patience = math.inf  # an output for which the pad was spent must not be left behind
        try:
            self._run(job, function, *out.arguments(), data, len(data))
        except BaseException as interruption:
            if job.succeeded:
                setattr(interruption, "output", out.take())
            raise
        return out.take()

    def __fspath__(self) -> str:
        return self.path

    def __repr__(self) -> str:
        return f"amplify.Pad({self.path!r})"
