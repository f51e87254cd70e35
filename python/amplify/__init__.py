"""Privacy amplification: hash a key that has partly leaked into a pad that is almost uniform.

    pad, seed = amplify.extract(key, leak=200)                # the first party
    pad = amplify.derive(key, bytes(seed), leak=200,          # the second
                         fingerprint=seed.fingerprint)

`first_party` and `second_party` do the same on files, and keep the key's ledger. A `Pad` sends
messages, a `Stream` serves a random-number generator, and a `Hasher` is the bare hash function.
A `Store` hands out keys by id, a `Link` fills it from QKD, and `estimate` measures a noise source.

A key or a bare seed is one of these:

- a bytes-like object, whose bit 0 is the most significant bit of its first byte;
- a list, a tuple or a one-dimensional NumPy array, with one 0 or 1 for each bit;
- a one-dimensional NumPy array of uint8 that is packed, as by numpy.packbits.

With sample_width, a key is an array or a list of samples instead: see `Terms`.

Outputs are packed bytes, or with array=True a NumPy array with one 0 or 1 for each bit. Python
cannot clear them, nor its copies of a key.

Calls release the interpreter lock, and Ctrl-C stops them. The library does not survive a fork:
with multiprocessing, use the "spawn" method. AMPLIFY_LIBRARY can name another build of it.
"""

from ._bare import debias, draw_seed, hash_once, seed_bits
from ._budget import Budget, Result, budget
from ._errors import (
    BadPadState, Caution, CheckFailed, Damaged, Error, FileError, FileExists, Forged,
    ImplausibleKey, InvalidInput, KeysDiffer, LinkBroken, LinkEnded, NoSuchFile, NotEnoughEntropy,
    NotEnoughMemory, PadExhausted, PadReused, Replayed, SelfCheckFailed, Stranger, TooManyErrors,
    WrongFingerprint,
)
from ._estimate import Estimate, estimate
from ._extract import derive, extract
from ._hasher import Hasher
from ._link import Link, LinkResult
from ._pad import Pad, PadStatus
from ._party import first_party, second_party
from ._seed import Seed
from ._store import Key, Store, StoreStatus
from ._stream import Stream, StreamTotals
from ._terms import Terms

__version__ = "0.2.0"

__all__ = [
    "extract", "derive", "first_party", "second_party", "Seed", "Result",
    "budget", "Budget", "Terms",
    "Pad", "PadStatus", "Stream", "StreamTotals", "estimate", "Estimate",
    "Store", "StoreStatus", "Key", "Link", "LinkResult",
    "Hasher", "hash_once", "debias", "draw_seed", "seed_bits",
    "BadPadState", "Caution", "CheckFailed", "Damaged", "Error", "FileError", "FileExists",
    "Forged", "ImplausibleKey", "InvalidInput", "KeysDiffer", "NoSuchFile", "NotEnoughEntropy",
    "NotEnoughMemory", "PadExhausted", "PadReused", "Replayed", "SelfCheckFailed", "TooManyErrors",
    "WrongFingerprint", "LinkBroken", "LinkEnded", "Stranger",
]

# Tracebacks and pickles name the package, and not the private module behind it.
for _name in __all__:
    globals()[_name].__module__ = __name__
