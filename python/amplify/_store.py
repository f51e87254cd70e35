"""Stores, which hand a pad's bytes to applications as keys, by id."""

from __future__ import annotations

import ctypes
import dataclasses
import itertools
import math
import os
from typing import Callable, Iterable

from ._errors import InvalidInput
from ._job import Job, Output
from ._library import Path, c_text, int64
from ._terms import new_job


@dataclasses.dataclass(frozen=True)
class Key:
    """A secret key, and the public id by which the other party claims it."""

    id: str
    key: bytes = dataclasses.field(repr=False)


@dataclasses.dataclass(frozen=True)
class StoreStatus:
    """What a store holds. log2_failure is that of a link, and minus infinity until one has run."""

    store_id: str
    role: str
    reply_share: float
    stopped: bool
    available_bits: int
    blocks: int
    log2_failure: float
    tags_left: int


class Store:
    """A folder with one party's keys. No byte is given out twice here, or taken at both ends.

    It holds nothing open, so threads and processes may share it. Never copy the folder, or restore
    it from a backup: each copy would give the same keys.

    If Ctrl-C comes just as `take` or `claim` has spent its keys, they are in the attribute `output`
    of the KeyboardInterrupt. So they are of a `Caution` that a filter has made an error.
    """

    def __init__(self, folder: Path) -> None:
        """Open a store from `init` or the command."""
        self.path = os.path.join(os.getcwd(), os.fsdecode(c_text("the store's folder", folder)))
        self.status()

    @classmethod
    def init(cls, folder: Path, pad: Path, reply_share: float | str | None = None) -> Store:
        """Make a store in a new or empty folder. That spends all of pad, a `Pad` or its path.

        The pad gives the role, and must be unused at both ends. reply_share is the share of the
        keys that the second party can take: a half, unless both parties give another.

        Take no key until both stores exist, with the same store_id and different roles.
        """
        job = new_job({}, reply_share=reply_share)
        job.run("store_init", c_text("the store's folder", folder), c_text("the pad's path", pad))
        job.warn()
        return cls(folder)

    def status(self) -> StoreStatus:
        """Return what it holds now."""
        job = Job()
        job.run("store_status", os.fsencode(self.path))
        return job.results(StoreStatus)

    def take(self, bits: int = 256, count: int = 1) -> list[Key]:
        """Return count new keys from this party's half, or raise `PadExhausted` and spend none."""
        job, bits, count = Job(), int64(bits), int64(count)
        job.run("store_take_size", bits, count, long=False)
        keys, ids = Output(job.integer("keys_bytes")), Output(job.integer("ids_bytes"))

        def collect() -> list[Key]:
            return _cut(keys.take(), ids.take().decode().split("\0")[:-1], [bits // 8] * count)

        return self._spend(job, collect, "store_take", *keys.arguments(), *ids.arguments(),
                           bits, count)

    def claim(self, *ids: str | Iterable[str]) -> list[Key]:
        """Return the keys that the other party took under these ids, in their order: all or none.

            store.claim(first, second)
            store.claim([first, second])

        A key is given once, and then its id raises `Replayed`. An id that is mistyped, altered, of
        another store or of this end raises `Forged`.
        """
        texts = _flatten(ids)
        array = (ctypes.c_char_p * len(texts))(*(c_text("an id", text) for text in texts))
        sizes = (ctypes.c_size_t * len(texts))()
        job = Job()
        job.run("store_claim_size", sizes, array, len(texts), long=False)
        keys = Output(job.integer("keys_bytes"))

        def collect() -> list[Key]:
            return _cut(keys.take(), [text.lower() for text in texts], sizes)

        return self._spend(job, collect, "store_claim", *keys.arguments(), array, len(texts))

    def _spend(self, job: Job, collect: Callable[[], list[Key]], function: str,
               *arguments: object) -> list[Key]:
        job.patience = math.inf  # keys that were spent must not be left behind
        job.succeeded = False  # which the call for the sizes has set
        try:
            job.run(function, os.fsencode(self.path), *arguments)
            job.warn()
            return collect()
        except BaseException as interruption:
            if job.succeeded:
                setattr(interruption, "output", collect())
            raise

    def __fspath__(self) -> str:
        return self.path

    def __repr__(self) -> str:
        return f"amplify.Store({self.path!r})"


def _flatten(arguments: Iterable[object]) -> list[str]:
    """Return the ids among arguments that are each an id, or a collection of them."""
    ids: list[str] = []
    for argument in arguments:
        is_one = isinstance(argument, (str, bytes))
        for item in argument if isinstance(argument, Iterable) and not is_one else [argument]:
            if not isinstance(item, str):
                raise InvalidInput(f"an id is of type {type(item).__name__}, but must be text")
            ids.append(item)
    return ids


def _cut(joined: bytes, ids: Iterable[str], sizes: Iterable[int]) -> list[Key]:
    """Return the keys that lie one after another in joined."""
    ends = list(itertools.accumulate(sizes))
    return [Key(name, joined[start:end]) for name, start, end in zip(ids, [0, *ends], ends)]
