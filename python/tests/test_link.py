"""Links: between two threads, and against the command."""

import array
import dataclasses
import json
import os
import pickle
import signal
import socket
import ssl
import subprocess
import threading
import time
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from support import InFolder, bits_of, flipped, shake

import amplify

ROWS = 60_000
DECOYS = {"intensities": [0.5, 0.1, 0], "probabilities": np.float32([0.5, 0.25, 0.25])}


def detections(seed, rows=ROWS):
    """Both parties' columns. Every hundredth bit is wrong, and one in the other basis is random."""
    bit, basis, other_basis, coin = np.random.default_rng(seed).integers(0, 2, (4, rows))
    measured = np.where(basis == other_basis, bit, coin)
    measured[::100] ^= 1
    return {"bit": bit, "basis": basis}, {"bit": measured, "basis": other_basis}


def counts(sent, measured):
    """The bits and the errors of the key's basis, and then of the test's."""
    wrong = sent["bit"] != measured["bit"]
    kept = [(sent["basis"] == basis) & (measured["basis"] == basis) for basis in (0, 1)]
    return [int(n) for rows in kept for n in (rows.sum(), wrong[rows].sum())]


def counted(result):
    return [result.key_bits, result.corrected_bits, result.test_bits, result.test_errors]


def write_table(name, table):
    rows = np.column_stack([table["bit"], table["basis"]])
    np.savetxt(name, rows, "%d", ",", header="bit,basis", comments="")


class Ends(InFolder):
    def setUp(self):
        super().setUp()
        self.alice = self.store("alice", "first")
        self.bob = self.store("bob", "second")
        self.pool = ThreadPoolExecutor()
        self.addCleanup(self.pool.shutdown)

    def store(self, name, role, label=""):
        secret = shake(self.id() + label, 8 * 4096)
        pad = amplify.Pad.create(name + ".pad", secret, None, role=role)
        return amplify.Store.init(name, pad)

    def both(self, here, there):
        other = self.pool.submit(there)
        return here(), other.result()

    def links(self, sockets=None, **terms):
        near, far = sockets or socket.socketpair()
        terms.setdefault("timeout", 20)
        self.near, self.far = self.both(lambda: amplify.Link(near, self.alice, **terms),
                                        lambda: amplify.Link(far, "bob", **terms))
        self.addCleanup(self.near.cut)
        self.addCleanup(self.far.cut)

    def block(self, number, here, there):
        result, other = self.both(lambda: self.near.block(number, here),
                                  lambda: self.far.block(number, there))
        self.assertEqual(result, other)
        return result

    def assertKeysAgree(self):
        taken = self.alice.take()
        self.assertEqual(self.bob.claim(taken[0].id), taken)


class Blocks(Ends):
    def test_every_form_of_detections(self):
        def letters(table, alphabet):
            return [alphabet[basis] for basis in table["basis"]]

        forms = [
            lambda t: t,
            lambda t: {"bits": t["bit"].tolist(), "bases": "".join(letters(t, "ZX")), "note": 1},
            lambda t: {"Bit": t["bit"] == 1, "basis": np.array(letters(t, "+x"), object)},
            lambda t: {"bit": bytes(t["bit"].tolist()), "basis": array.array("h", t["basis"])},
            lambda t: {"state": np.array(list("HVDA"))[2 * t["basis"] + t["bit"]]},
            lambda t: np.rec.fromarrays([t["basis"], t["bit"]], [("basis", ">i4"), ("bit", "f4")]),
        ]
        self.links(single_photon=True)
        for number, form in enumerate(forms):
            sent, measured = detections(number)
            result, other = self.both(lambda: self.near.block(number, form(sent)),
                                      lambda: self.far.block(number, **measured))
            self.assertEqual((result.block, result.skipped, result.spent), (number, "", True))
            self.assertEqual(counted(result), counts(sent, measured))
            self.assertEqual(result, other)
        self.both(self.near.close, self.far.close)
        self.assertEqual(self.alice.status().blocks, len(forms))
        self.assertKeysAgree()
        with self.assertRaises(dataclasses.FrozenInstanceError):
            result.block = 0

    def test_decoys_pair_by_pulse(self):
        rows = 3_000_000
        sent, measured = detections(1, rows)
        random = np.random.default_rng(2)
        means = random.choice(DECOYS["intensities"], rows, p=DECOYS["probabilities"])
        seen = np.flatnonzero(random.poisson(means))
        measured = {name: column[seen] for name, column in measured.items()}
        self.links(**DECOYS)
        result = self.block(1, {**sent, "pulses": np.arange(rows), "intensities": means},
                            {**measured, "pulse": seen.tolist()})
        sent = {name: column[seen] for name, column in sent.items()}
        self.assertEqual(counted(result), counts(sent, measured))
        self.assertGreater(result.output_bits, 0, result.skipped)

    def test_keys_and_their_guards(self):
        self.links(leak="10%")
        key = shake("bits", 20_003)
        result = self.block(1, bits_of(key, 20_003), bits_of(flipped(key, [5]), 20_003).tolist())
        self.assertEqual((result.key_bits, result.corrected_bits), (20_003, 1))
        with self.assertRaisesRegex(amplify.InvalidInput, "does not look like raw bytes"):
            self.near.block(2, key.hex().encode())
        with self.assertRaisesRegex(amplify.InvalidInput, "not all are 0 or 1"):
            self.near.block(2, np.arange(20_000))
        key = shake("bytes", 20_000)
        self.assertEqual(self.block(2, key, flipped(key, [1, 9])).corrected_bits, 2)
        self.assertIn("too many errors", self.block(3, key[::-1], shake("other", 20_000)).skipped)

    def test_samples(self):
        self.links(entropy_rate=0.9, sample_width=12, signed=True, keep_bits=5,
                   seed_source="/dev/urandom" if os.name == "posix" else None)
        codes = np.random.default_rng(1).integers(-2048, 2048, 4001, np.int16)
        noisy = codes ^ 0x100  # which is not kept
        noisy[:7] ^= 1
        result = self.block(1, codes, noisy.tolist())
        self.assertEqual((result.key_bits, result.corrected_bits, result.skipped), (20_005, 7, ""))

    def test_a_doubtful_key_is_a_warning(self):
        self.links(leak=100)
        key = np.random.default_rng(1).integers(0, 4096, 2000, np.uint16).tobytes()
        with self.assertWarns(amplify.Caution) as caught:
            self.block(1, key, key)
        self.assertEqual(caught.warning.kind, "key-form")

    def test_a_bad_table_leaves_the_link_open(self):
        self.links(single_photon=True)
        for cause, table in {
            "bit has 2, basis has 1": {"bit": [0, 1], "basis": [0]},
            "record 2: the bit is neither": {"bit": [0, 256], "basis": "ZX"},
            "several columns": {"bit": [0], "bits": [0], "basis": [0]},
            "none of the columns": {},
            "one unmasked row": {"bit": np.ma.array([0], mask=[1]), "basis": [0]},
            "weak pulses": {"bit": [0], "basis": [0], "intensity": ["signal"]},
            "takes tables": shake("key", 20_000),
            "either as one argument": None,
        }.items():
            with self.subTest(cause), self.assertRaisesRegex(amplify.InvalidInput, cause):
                self.near.block(1, table)
        with self.assertRaisesRegex(TypeError, "puls"):
            self.near.block(1, bits=[0], bases=[0], puls=[1])
        self.assertEqual(self.block(1, *detections(1)).skipped, "")

    def test_without_numpy(self):
        self.assertEqual(self.python("""if True:
            import random, socket, sys, threading
            sys.modules["numpy"] = None
            import amplify
            bits, bases = random.choices([0, 1], k=30000), ["Z", "Z", "X"] * 10000
            def end(connection, store):
                with amplify.Link(connection, store, single_photon=True) as link:
                    return link.block(1, bits=bits, bases=bases, pulses=range(30000))
            near, far = socket.socketpair()
            other = threading.Thread(target=end, args=(far, "bob"))
            other.start()
            print(end(near, "alice").key_bits)
            other.join()"""), "20000\n")
        self.assertKeysAgree()

    def test_against_the_command(self):
        for number in 1, 2:
            for name, table in zip("ab", detections(number)):
                write_table(f"{name}{number}.csv", table)
        server = socket.create_server(("127.0.0.1", 0))
        self.addCleanup(server.close)
        server.settimeout(60)
        address = f"127.0.0.1:{server.getsockname()[1]}"
        command = subprocess.Popen(
            [os.environ["AMPLIFY_COMMAND"], "link", "bob", "--connect", address, "--json",
             "--single-photon", "--epsilon", "1e-12", "b1.csv", "b2.csv"], stdout=subprocess.PIPE)
        self.addCleanup(command.kill)
        connection = server.accept()[0]
        spy = connection.dup()
        with spy, amplify.Link(connection, self.alice, single_photon=True, epsilon=1e-12) as link:
            self.assertTrue(spy.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY))
            results = [link.file(Path("a1.csv")), link.block(2, detections(2)[0])]
            self.assertIn("ledger", link.file("a1.csv").skipped)
        lines = command.communicate(timeout=60)[0].splitlines()
        self.assertEqual((command.returncode, len(lines)), (0, 2))
        for result, line in zip(results, lines):
            fields = {"skipped": "", **json.loads(line)}
            self.assertLessEqual(dataclasses.asdict(result).items(), fields.items())
        self.assertKeysAgree()


class Connections(Ends):
    def test_sockets_that_are_refused(self):
        near, far = socket.socketpair()
        self.addCleanup(far.close)
        tls = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).wrap_socket(
            near, server_hostname="peer", do_handshake_on_connect=False)
        self.addCleanup(tls.close)
        closed = socket.socket()
        closed.close()
        datagrams = socket.socket(type=socket.SOCK_DGRAM)
        datagrams.bind(("127.0.0.1", 0))
        datagrams.connect(datagrams.getsockname())
        for connection, cause in [(tls, "TLS"), (far.fileno(), "of type int"), (closed, "be used"),
                                  (socket.socket(), "connected"), (datagrams, "stream")]:
            with self.subTest(cause), self.assertRaisesRegex(amplify.InvalidInput, cause):
                amplify.Link(connection, self.alice, leak=1, timeout=1)

    def test_bad_settings_close_the_socket(self):
        near, far = socket.socketpair()
        with far, self.assertRaisesRegex(amplify.InvalidInput, "exactly one of `single_photon`"):
            amplify.Link(near, self.alice)
        self.assertEqual(near.fileno(), -1)

    def test_a_stranger(self):
        self.alice = self.store("eve", "first", "another pad")
        with self.assertRaises(amplify.Stranger):
            self.links(leak=1)

    def test_a_silent_peer(self):
        near, far = socket.socketpair()
        with far, self.assertRaisesRegex(amplify.LinkBroken, "silent for 250ms"):
            amplify.Link(near, self.alice, leak=1, timeout=0.25)

    def test_the_peer_ends(self):
        self.links(leak=1)
        self.pool.submit(self.far.__exit__, None, None, None)
        with self.assertRaises(amplify.LinkEnded):
            self.near.block(1, shake("key", 20_000))
        self.near.close()
        with self.assertRaisesRegex(amplify.InvalidInput, "the link is closed"):
            self.near.block(1, shake("key", 20_000))
        with self.assertRaisesRegex(TypeError, "a Link cannot be pickled"):
            pickle.dumps(self.near)

    def test_an_exception_cuts_the_link(self):
        near, far = socket.socketpair()
        near.settimeout(0.001)
        self.addCleanup(near.dup().close)  # which must not keep the connection open
        self.links((near, far), leak=1)
        waiting = self.pool.submit(self.far.block, 4, shake("key", 20_000))
        with self.assertRaises(ZeroDivisionError), self.near:
            1 / 0
        error = waiting.exception(timeout=10)
        self.assertIsInstance(error, amplify.LinkBroken)
        self.assertEqual((error.result.block, error.result.spent), (4, False))
        self.far.close()
        self.links(leak=1)  # both stores are free again

    @unittest.skipUnless(os.name == "posix", "needs signals")
    def test_ctrl_c_ends_a_wait(self):
        self.addCleanup(signal.signal, signal.SIGINT,
                        signal.signal(signal.SIGINT, signal.default_int_handler))
        self.links(leak=1)
        start = time.monotonic()
        with self.assertRaises(KeyboardInterrupt):
            threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
            self.near.block(1, shake("key", 20_000))
        self.assertLess(time.monotonic() - start, 10)
        with self.assertRaisesRegex(amplify.InvalidInput, "the link is closed"):
            self.near.file("1.bin")
