"""One end of a link, which turns block after block into keys in a store."""

from __future__ import annotations

import contextlib
import dataclasses
import socket
import sys
import threading
from typing import TYPE_CHECKING, Any, Iterable

from ._bits import buffer, pack
from ._errors import Error, InvalidInput, LinkBroken
from ._library import Path, c_text, call, int64
from ._samples import as_file
from ._table import COLUMNS, as_records, column_names
from ._terms import Reading, new_job, put

if TYPE_CHECKING:
    from typing_extensions import Unpack


class LinkTerms(Reading, total=False):
    """The keywords of a `Link`."""

    single_photon: bool
    quality: float
    intensities: Iterable[float]
    probabilities: Iterable[float]
    leak: float | str
    min_entropy: float | str
    entropy_rate: float | str
    epsilon: float
    log2_epsilon: float
    timeout: float
    seed_source: Path


@dataclasses.dataclass(frozen=True)
class LinkResult:
    """Accounts for one block. Nothing in it is secret, and both ends get the same figures.

    skipped:      why the block gave no key, or "" if it gave one.
    spent:        whether the block can never be used again.
    pending:      whether the link failed during the tags, so that the next may yet keep its key.
    key_bits:     the key's length after sifting.
    output_bits:  min_entropy_bits, less the syndrome, feedback, confirmation and a margin.
    auth_bits:    the part of output_bits that went to the link's authentication.
    """

    block: int
    skipped: str
    spent: bool
    key_bits: int
    test_bits: int
    test_errors: int
    corrected_bits: int
    round_trips: int
    min_entropy_bits: int
    syndrome_bits: int
    feedback_bits: int
    confirm_bits: int
    output_bits: int
    auth_bits: int
    pending: bool


class Link:
    """Sifts, corrects and hashes blocks together with the other end, and stores the keys.

        with amplify.Link(connection, store, single_photon=True) as link:
            result = link.block(7, bits=bits, bases=bases)

    connection is a connected stream socket, which the Link takes over and closes. store is a
    `Store` or its folder, and gives the role: the first party sends the photons.

    The keywords are the flags of `amplify link`. Both ends say alike what a block is:

    single_photon=True, quality:        detections of BB84 with single photons.
    intensities, probabilities:         the same with decoys; two lists, the signal first.
    leak, min_entropy or entropy_rate:  a key, with errors at an unknown rate.

    They also share epsilon or log2_epsilon. Each end has its own timeout, in seconds; seed_source,
    a device or a named pipe; and the keywords of `first_party` for the form of a key and the work.

    An error about the caller's own block leaves the link open, and any other closes it. After
    `LinkBroken`, open another on a new connection.
    """

    def __init__(self, connection: socket.socket, store: Path, **terms: Unpack[LinkTerms]) -> None:
        _check_plain(connection)
        self._lock = threading.RLock()
        self._terms = terms
        with connection:  # the library has a duplicate
            lists = {name: _as_list(name, terms.get(name))
                     for name in ("intensities", "probabilities")}
            self._job = job = new_job(terms, LinkTerms, **lists)
            try:
                job.run("link_open", connection.fileno(), c_text("the store's folder", store))
            except BaseException:
                if job.succeeded:
                    self.cut()
                raise

    def block(self, number: int, data: object = None, **columns: object) -> LinkResult:
        """Run a block. Both ends give it the same number, and a store takes only rising ones.

            link.block(1, key)
            link.block(2, bits=[0, 1, ...], bases="ZX...", pulses=pulses)
            link.block(3, records)

        A key has any form that `extract` takes. Detections are a NumPy array of records, a dict of
        columns, or keywords. The columns are bit and basis, or state, and perhaps pulse and
        intensity; each may be named in the plural. They are lists or arrays of what a file may
        hold, or text with a letter for each row.

        A block that gives no key is no error: its result says why. Never use a block's bits for
        anything else, or under another number.
        """
        for name in columns.keys() - COLUMNS.keys():
            raise TypeError(f"unexpected keyword argument {name!r}; see help(amplify.Link.block)")
        if (data is None) == (not columns):
            raise InvalidInput("give a block either as one argument, or as keywords for columns")
        data = columns or data
        if column_names(data) is None or self._terms.get("sample_width"):
            return self._key(int64(number), data)
        table = buffer("table", as_records(data))
        return self._block("link_table", int64(number), table, len(table))

    def file(self, path: Path) -> LinkResult:
        """Run the block in a file, whose number is the last in its name, as the command does.

        A ledger is written beside it, and a file that has one is skipped.
        """
        return self._block("link_file", c_text("the block's path", path))

    def _key(self, number: int, key: object) -> LinkResult:
        form = {"key_format": self._terms.get("key_format")}
        if self._terms.get("sample_width"):
            data = as_file(key, form)
            bits = 8 * len(data)
        else:
            data, bits, was_bits = pack("key", key, int64(self._terms.get("key_bits") or 0) or None)
            if was_bits:
                form["key_format"] = "raw"
        with self._lock:
            self._check_open()
            put(self._job, "key_format", form["key_format"] or "auto")
            return self._block("link_key", number, data, bits)

    def _block(self, function: str, *arguments: object) -> LinkResult:
        with self._lock:
            self._check_open()
            try:
                self._job.run(function, *arguments)
            except LinkBroken as error:
                error.result = self._job.results(LinkResult)
                raise
            except BaseException as error:
                if not isinstance(error, Error):  # a signal's handler, which cancelled the job
                    self.cut()
                raise
            self._job.warn()
            return self._job.results(LinkResult)

    def _check_open(self) -> None:
        if not self._job.free.alive:
            raise InvalidInput("the link is closed")

    def close(self) -> None:
        """Tell the peer that no block follows, and wait for its answer.

        The first party can take the last block's keys only after that, or once a link opens again.
        """
        with self._lock:
            try:
                if self._job.free.alive:
                    self._job.run("link_close")
            finally:
                self._job.free()

    def cut(self) -> None:
        """Drop the connection at once, even while another thread waits on it."""
        with contextlib.suppress(InvalidInput):  # it is closed already
            call("cancel", self._job)
        with self._lock:
            self._job.free()

    def __enter__(self) -> Link:
        return self

    def __exit__(self, kind: object, *exception: object) -> None:
        if kind is None:
            self.close()
        else:
            self.cut()

    def __reduce__(self) -> str:
        raise TypeError("a Link cannot be pickled or copied, since it is one end of a connection")


def _check_plain(connection: object) -> None:
    ssl = sys.modules.get("ssl")  # whoever has such a socket has imported it already
    if ssl is not None and isinstance(connection, ssl.SSLSocket):
        raise InvalidInput("the connection is an SSLSocket, whose TLS the library would bypass. "
                           "Give a plain socket: a link authenticates itself")
    if not isinstance(connection, socket.socket):
        raise InvalidInput(f"the connection is of type {type(connection).__name__}, "
                           "but must be a connected socket")


def _as_list(name: str, numbers: Any) -> str | None:
    """Return numbers as the command's flag has them."""
    if numbers is None or isinstance(numbers, str):
        return numbers
    if not isinstance(numbers, Iterable):
        raise InvalidInput(f"{name} must be a list of numbers")
    return ",".join(map(str, numbers))
