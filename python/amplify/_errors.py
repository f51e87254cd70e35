"""The exceptions, and the one kind of warning."""

from __future__ import annotations

from errno import EEXIST, ENOENT
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._link import LinkResult


class Error(Exception):
    """A failure of the library, and the base of the other exceptions."""


class InvalidInput(Error, ValueError):
    """An argument that makes no sense, or that could be read in two ways."""


class NotEnoughMemory(InvalidInput):
    """Work that does not fit in max_memory, or in what the system has."""


class NotEnoughEntropy(Error):
    """A key that is too short for its leak."""


class ImplausibleKey(Error):
    """A key that is too regular to have the entropy that is stated for it.

    From `Stream.write`, `output` is the packed output of the blocks before the bad one.
    """

    output = b""


class PadExhausted(Error):
    """More than this copy of the pad may send, or a store may take. Nothing was spent."""


class CheckFailed(Error):
    """The base of the exceptions for data that must not be trusted."""


class KeysDiffer(CheckFailed):
    """A key that is not the first party's."""


class TooManyErrors(KeysDiffer):
    """A key that differs in more bits than the seed file's syndrome can correct."""


class WrongFingerprint(CheckFailed):
    """A seed file that was altered, or is another one."""


class Damaged(CheckFailed):
    """A seed file or a ledger that was cut short or changed."""


class SelfCheckFailed(CheckFailed):
    """A wrong output: an input changed during the call, or this machine or build is faulty."""


class Forged(CheckFailed):
    """A message, tag or id that the other party did not make with this pad. Nothing was spent."""


class Replayed(CheckFailed):
    """A message that has been opened before, or a key that has been claimed."""


class PadReused(CheckFailed):
    """Proof that two copies of a pad send with the same bytes, or two stores take them."""


class BadPadState(CheckFailed):
    """A pad or a store whose state file is missing, damaged or older than its bytes."""


class Stranger(CheckFailed):
    """A link's peer that does not hold the other store. Nothing was spent."""


class LinkBroken(Error, ConnectionError):
    """A link's connection that failed, fell silent or changed what was sent. A new one may work.

    `result` is that of the block in hand, if there is one, and says whether it is spent.
    """

    result: LinkResult | None = None


class LinkEnded(Error):
    """A link that the peer has closed in good order. The block in hand is not spent."""


class FileError(Error, OSError):
    """A failure to read or write a file."""


class FileExists(FileError, FileExistsError):
    """An output that exists already. Nothing is ever overwritten."""

    errno = EEXIST


class NoSuchFile(FileError, FileNotFoundError):
    """A file or a folder that does not exist."""

    errno = ENOENT


class Caution(UserWarning):
    """A safeguard that did not apply, or a figure that is allowed but unlikely to be meant.

    kind, such as "not-uniform", is for programs. docs/reference/scripts.md lists the kinds.
    """

    kind = ""


# The exception for each of the kinds in amplify.h.
KINDS: dict[str, type[Error]] = {
    "invalid": InvalidInput,
    "memory": NotEnoughMemory,
    "entropy": NotEnoughEntropy,
    "implausible-key": ImplausibleKey,
    "pad-exhausted": PadExhausted,
    "keys-differ": KeysDiffer,
    "too-many-errors": TooManyErrors,
    "fingerprint": WrongFingerprint,
    "damaged": Damaged,
    "self-check": SelfCheckFailed,
    "forged": Forged,
    "replayed": Replayed,
    "pad-reused": PadReused,
    "pad-state": BadPadState,
    "stranger": Stranger,
    "link-broken": LinkBroken,
    "link-ended": LinkEnded,
    "file": FileError,
    "file-exists": FileExists,
    "no-such-file": NoSuchFile,
}
