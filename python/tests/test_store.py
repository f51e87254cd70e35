"""Stores, against the pad's bytes and against the command."""

import base64
import dataclasses
import fcntl
import json
import math
import multiprocessing
import os
import resource
import signal
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path
from unittest import mock

from support import InFolder, shake

import amplify


def ids_of(keys):
    return [key.id for key in keys]


class Stores(InFolder):
    def setUp(self):
        super().setUp()
        self.pad = shake(self.id(), 8 * (4096 + 8000))  # a process spends no pad twice
        self.halves = self.pad[4096:8096], self.pad[8096:]
        self.alice = amplify.Store.init("alice", amplify.Pad(self.new_pad("a.pad", "first")))
        self.command("store", "init", "bob", "--pad", self.new_pad("b.pad", "second"))
        self.bob = amplify.Store("bob")

    def new_pad(self, name, role):
        Path(name).touch(0o600)
        Path(name).write_bytes(self.pad)
        self.command("pad", "init", name, "--role", role)
        return name

    def printed(self, *words):
        keys = json.loads(self.command("store", *words))["keys"]
        return [amplify.Key(key["key_ID"], base64.b64decode(key["key"])) for key in keys]

    def handle_ctrl_c(self):
        self.addCleanup(signal.signal, signal.SIGINT,
                        signal.signal(signal.SIGINT, signal.default_int_handler))

    def test_with_the_command_at_either_end(self):
        for here, there, half in zip((self.alice, self.bob), (self.bob, self.alice), self.halves):
            keys = here.take() + here.take(136, 2)
            self.assertEqual([key.key for key in keys], [half[:32], half[32:49], half[64:81]])
            self.assertEqual(self.printed("claim", there.path, *ids_of(keys)), keys)

            long = self.printed("take", here.path, "--bits", 8 * 1500)
            short = self.printed("take", here.path, "--bits", 128, "--count", 3)
            self.assertEqual(there.claim(short[2].id.upper(), long[0].id), [short[2], *long])
            self.assertEqual(there.claim(ids_of(short[:2])), short[:2])

    def test_status_is_the_command_s(self):
        self.alice.take()
        for store in self.alice, self.bob:
            want = json.loads(self.command("store", "status", store.path))
            self.assertIsNone(want["log2_failure"])
            self.assertEqual(dataclasses.asdict(store.status()),
                             {**want, "log2_failure": -math.inf})

    def test_reply_share(self):
        for name, share in ("text", "10%"), ("real", 0.1):
            self.pad, peer = shake(name, 8 * len(self.pad)), name + "-peer"
            self.command("store", "init", peer, "--pad", self.new_pad(peer + ".pad", "second"),
                         "--reply-share", "10%")
            status = amplify.Store.init(name, self.new_pad(name + ".pad", "first"), share).status()
            self.assertEqual(status.store_id, amplify.Store(peer).status().store_id)
            self.assertEqual(status.available_bits, 8 * 7200)

    def test_refusals_spend_nothing(self):
        good, claimed = self.alice.take(count=2)
        self.bob.claim(claimed.id)
        mistyped = good.id[:-1] + ("1" if good.id[-1] == "0" else "0")
        for bad, error in ((claimed.id, amplify.Replayed), (good.id, amplify.Replayed),
                           (mistyped, amplify.Forged), (self.bob.take()[0].id, amplify.Forged),
                           ("", amplify.InvalidInput), ("é" * 18, amplify.InvalidInput)):
            with self.subTest(bad), self.assertRaisesRegex(error, "id 2 of 2") as caught:
                self.bob.claim(good.id, bad)
            self.assertFalse(hasattr(caught.exception, "output"))
        for ids in [], [good], [good.id.encode()], [good.id + "\0"], [None], [good.id] * 20_000:
            self.assertRaises(amplify.InvalidInput, self.bob.claim, *ids)
        for bits, count in (120, 1), (129, 1), (2**50, 1), (-8, 1), (256, 0), (256, 2**62):
            self.assertRaises(amplify.InvalidInput, self.alice.take, bits, count)
        self.assertRaises(amplify.PadExhausted, self.alice.take, 256, 124)
        self.assertEqual(len(self.alice.take(256, 123)), 123)
        self.assertEqual(self.bob.claim(good.id), [good])

    def test_folders(self):
        self.assertRaises(amplify.NoSuchFile, amplify.Store, "missing")
        self.assertRaisesRegex(amplify.InvalidInput, "not a store", amplify.Store, ".")
        self.assertRaisesRegex(amplify.InvalidInput, "spent", amplify.Store.init, "new", "a.pad")
        self.assertRaises(amplify.FileExists, amplify.Store.init, self.bob,
                          self.new_pad("c.pad", "first"))
        os.chdir(self.bob)
        self.assertEqual(amplify.Store(self.alice).status().role, "first")

    def test_a_key_is_hidden_and_fixed(self):
        key, = self.alice.take()
        self.assertEqual(repr(key), f"Key(id={key.id!r})")
        self.assertRaises(AttributeError, setattr, key, "key", b"")

    def test_threads_and_processes(self):
        spawn = multiprocessing.get_context("spawn")
        with ProcessPoolExecutor(1, spawn) as process, ThreadPoolExecutor(4) as threads:
            tasks = [pool.submit(self.alice.take) for pool in [process, threads] * 20]
            keys = [task.result()[0] for task in tasks]
            self.assertEqual(process.submit(self.bob.claim, ids_of(keys)).result(), keys)
        self.assertEqual(b"".join(key.key for key in sorted(keys, key=lambda key: key.id)),
                         self.halves[0][:40 * 32])
        with multiprocessing.get_context("fork").Pool(1) as pool:
            with self.assertRaisesRegex(amplify.Error, "before a fork"):
                pool.apply_async(self.alice.take).get(60)

    def test_ctrl_c_keeps_keys_that_were_spent(self):
        self.handle_ctrl_c()
        call, cancelled = amplify._job.call, threading.Event()

        def call_and_interrupt(function, *arguments):
            call(function, *arguments)
            if function == "cancel":
                cancelled.set()
            if function in ("store_take", "store_claim"):
                signal.raise_signal(signal.SIGINT)
                cancelled.wait(60)
                cancelled.clear()

        with mock.patch("amplify._job.call", call_and_interrupt):
            with self.assertRaises(KeyboardInterrupt) as taken:
                self.alice.take(count=2)
            with self.assertRaises(KeyboardInterrupt) as claimed:
                self.bob.claim(ids_of(taken.exception.output))
        self.assertEqual(claimed.exception.output, taken.exception.output)
        self.assertEqual(b"".join(key.key for key in taken.exception.output), self.halves[0][:64])

    def test_ctrl_c_ends_a_wait_and_spends_nothing(self):
        self.handle_ctrl_c()
        with open("alice/secret", "rb") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
            with self.assertRaises(KeyboardInterrupt) as caught:
                self.alice.take()
        self.assertFalse(hasattr(caught.exception, "output"))
        self.assertEqual(self.alice.take()[0].key, self.halves[0][:32])

    def test_keys_that_cannot_be_zeroed_come_with_a_warning(self):
        """A limit on the size of files lets the state be written, but not bytes further in."""
        limits = resource.getrlimit(resource.RLIMIT_FSIZE)
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
        self.addCleanup(resource.setrlimit, resource.RLIMIT_FSIZE, limits)
        with self.assertWarns(amplify.Caution) as warned:
            keys = self.alice.take(8 * 2000)
        self.assertEqual((warned.warning.kind, keys[0].key), ("unzeroed", self.halves[0][:2000]))
        with self.assertRaises(amplify.Caution) as raised:
            self.bob.claim(keys[0].id)
        self.assertEqual(raised.exception.output, keys)
        self.assertRaises(amplify.FileError, self.alice.take)
