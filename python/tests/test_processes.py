"""Other processes, other threads, and Ctrl-C."""

import copy
import faulthandler
import multiprocessing
import os
import pickle
import signal
import threading
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from support import InFolder, shake

import amplify

KEY = shake("key", 2000)
OWN_HASHERS = []


def start_worker():
    """Take the handles that a worker would give out first."""
    OWN_HASHERS.extend(amplify.Hasher(2000, 1000, shake(f"own {i}", 1999)) for i in range(50))


class Pickles(InFolder):
    def test_in_a_spawned_worker(self):
        hasher = amplify.Hasher(2000, 1000, shake("first seed", 1999))
        hasher.reseed(shake("seed", 1999))
        pad, seed = amplify.extract(KEY, leak=200)
        alice = amplify.Pad.create("alice.pad", pad, seed, role="first")
        bob = amplify.Pad.create("bob.pad", pad, seed, role="second")
        spawn = multiprocessing.get_context("spawn")
        with ProcessPoolExecutor(1, spawn, initializer=start_worker) as pool:
            self.assertEqual(pool.submit(hasher.hash, KEY).result(),
                             amplify.hash_once(KEY, shake("seed", 1999), 1000))
            derived = pool.submit(amplify.derive, KEY, seed, leak=200, fingerprint=seed.fingerprint)
            self.assertEqual(derived.result(), pad)
            messages = pool.submit(alice.encrypt, b"there").result(), alice.encrypt(b"here")
            self.assertEqual([bob.decrypt(message) for message in messages], [b"there", b"here"])
            with self.assertRaises(amplify.NotEnoughEntropy):
                pool.submit(amplify.budget, 2000, 1900).result()

    def test_a_forked_worker_reports_its_error(self):
        """A Pool loses a task that raises while it is unpickled, and waits for it for ever."""
        hasher = amplify.Hasher(2000, 1000, shake("seed", 1999))
        pad, seed = amplify.extract(KEY, leak=200)
        alice = amplify.Pad.create("alice.pad", pad, seed, role="first")
        tasks = [(hasher.hash, KEY), (hasher.reseed, shake("another seed", 1999)),
                 (seed.bare,), (alice.encrypt, b"there")]
        with multiprocessing.get_context("fork").Pool(1) as pool:
            for function, *arguments in tasks:
                with self.subTest(function.__qualname__):
                    with self.assertRaisesRegex(amplify.Error, "before a fork"):
                        pool.apply_async(function, arguments).get(60)

    def test_unpickling_needs_no_library(self):
        hasher = amplify.Hasher(2000, 1000, shake("seed", 1999))
        pad, seed = amplify.extract(KEY, leak=200)
        alice = amplify.Pad.create("alice.pad", pad, seed, role="first")
        Path("key").write_bytes(shake("another key", 2000))
        result = amplify.first_party("key", leak=200, pad="pad", seed="seed")
        values = [hasher, seed, alice, alice.status(), result, result.budget,
                  amplify.Stream(1024, entropy_rate=0.7).totals]
        unused = amplify.Pad.create("unused.pad", shake("unused", 8 * 5000), None, role="first")
        store = amplify.Store.init("store", unused)
        values += [store, store.status(), *store.take()]
        with self.assertWarns(amplify.Caution):  # of too few samples
            values.append(amplify.estimate(shake("samples", 80_000)))
        values.append(amplify.LinkResult(*[0] * len(amplify.LinkResult.__annotations__)))
        kinds = [getattr(amplify, name) for name in amplify.__all__]
        classes = {kind for kind in kinds if isinstance(kind, type)}
        values += [kind("text") for kind in classes if issubclass(kind, Exception)]
        unpicklable = {amplify.Link, amplify.Stream, amplify.Terms}
        self.assertEqual(classes - set(map(type, values)), unpicklable)
        Path("pickle").write_bytes(pickle.dumps(values))
        self.python("import pickle; pickle.dumps(pickle.load(open('pickle', 'rb')))",
                    AMPLIFY_LIBRARY="./missing.so")

    def test_a_copy_that_has_not_been_used(self):
        hasher = amplify.Hasher(2000, 1000, shake("seed", 1999))
        self.assertEqual(copy.copy(copy.copy(hasher)).hash(KEY), hasher.hash(KEY))

        reseeded = copy.copy(hasher)
        reseeded.reseed(shake("another seed", 1999))
        self.assertEqual(reseeded.hash(KEY),
                         amplify.hash_once(KEY, shake("another seed", 1999), 1000))

        closed = copy.copy(hasher)
        closed.close()
        for use in lambda: closed.hash(KEY), lambda: pickle.dumps(closed):
            self.assertRaisesRegex(amplify.InvalidInput, "freed", use)

    def test_a_copy_is_a_hasher_of_its_own(self):
        hasher = amplify.Hasher(2000, 1000, shake("seed", 1999))
        want = hasher.hash(KEY)
        copies = copy.copy(hasher), copy.deepcopy(hasher)
        hasher.reseed(shake("another seed", 1999))
        hasher.close()
        self.assertEqual([each.hash(KEY) for each in copies], [want, want])
        with self.assertRaisesRegex(amplify.InvalidInput, "freed"):
            pickle.dumps(hasher)

    def test_a_stream_has_no_copy(self):
        stream = amplify.Stream(1024, entropy_rate=0.7)
        for make_copy in pickle.dumps, copy.copy, copy.deepcopy:
            with self.assertRaisesRegex(TypeError, "Stream cannot"):
                make_copy(stream)


class LongCalls(InFolder):
    """Each of these calls would take many minutes. If one does not stop, the tests end."""

    key = shake("key", 8_000_000)
    terms = {"leak": 200, "family": "trevisan", "out_bits": 80_000, "kernel": "generic"}

    def interrupt(self, call, then=lambda: None):
        faulthandler.dump_traceback_later(60, exit=True)
        self.addCleanup(faulthandler.cancel_dump_traceback_later)
        # The timer's thread needs the interpreter lock, so this also shows that the call lets go.
        timer = threading.Timer(1, signal.raise_signal, [signal.SIGINT])
        self.addCleanup(signal.signal, signal.SIGINT,
                        signal.signal(signal.SIGINT, signal.default_int_handler))
        self.addCleanup(timer.cancel)
        timer.start()
        with self.assertRaises(KeyboardInterrupt):
            call()
        then()
        for thread in threading.enumerate():
            if thread.name == "amplify":
                thread.join()

    def test_extract(self):
        self.interrupt(lambda: amplify.extract(self.key, **self.terms))
        self.assertEqual(len(amplify.extract(KEY, leak=200)[0]), 201)

    def test_hash_once(self):
        function = {"family": "trevisan", "field_bits": 200, "kernel": "generic"}
        seed = amplify.draw_seed(8_000_000, 80_000, **function)
        self.interrupt(lambda: amplify.hash_once(self.key, seed, 80_000, **function))

    def test_first_party_leaves_nothing(self):
        Path("key.bin").write_bytes(self.key)
        self.interrupt(lambda: amplify.first_party("key.bin", pad="pad", seed="seed", **self.terms))
        self.assertEqual([path.name for path in self.folder.iterdir()], ["key.bin"])

    def test_a_source_that_stalls(self):
        os.mkfifo("source")
        self.addCleanup(os.close, os.open("source", os.O_RDWR))
        self.interrupt(lambda: amplify.extract(KEY, leak=200, seed_source="source"))

    def test_a_pipe_that_nobody_opens(self):
        os.mkfifo("key")
        self.interrupt(lambda: amplify.first_party("key", leak=200, pad="pad", seed="seed"),
                       then=lambda: open("key", "wb").close())
        self.assertEqual([path.name for path in self.folder.iterdir()], ["key"])
