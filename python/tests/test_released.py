"""The oldest calls of the module and of the C example, which must keep working."""

import array
import hashlib
import json
import os
import shutil
import unittest
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from support import ROOT, InFolder, shake

import amplify

VECTORS = ROOT / "vectors" / "known-answers.json"


class Agreement(InFolder):
    def hash_in_c(self, family, key_bits, out_bits, key, seed, status=0):
        (self.folder / "key").write_bytes(key)
        (self.folder / "seed").write_bytes(seed)
        return self.example("hash", family, key_bits, out_bits, "key", "seed",
                            status=status).strip()

    def test_known_answers(self):
        cases = [case for case in json.loads(VECTORS.read_text()) if case["key_bits"] <= 2**20]
        self.assertEqual(len({case["family"] for case in cases}), 7)
        for case in cases:
            with self.subTest(case["id"]):
                family, n, m = case["family"], case["key_bits"], case["output_bits"]
                key = shake("key/" + case["id"], n)
                seed = shake("seed/" + case["id"], case["seed_bits"])
                self.assertEqual(amplify.seed_bits(n, m, family=family), case["seed_bits"])
                out = amplify.Hasher(n, m, seed, family=family).hash(key)
                self.assertEqual(hashlib.sha256(out).hexdigest(), case["sha256"])
                self.assertEqual(self.hash_in_c(family, n, m, key, seed), out.hex())

    def test_go_c_and_python_give_one_pad(self):
        key = shake("shared", 2000)
        (self.folder / "secret.bin").write_bytes(key)
        self.command("--key", "secret.bin", "--leak", 200)
        self.command("inspect", "secret.seed", "--raw-seed-out", "raw")
        pad, seed = (self.folder / "secret.pad").read_bytes(), (self.folder / "raw").read_bytes()
        m = amplify.budget(2000, 200).output_bits
        self.assertEqual(amplify.Hasher(2000, m, seed).hash(key), pad)
        self.assertEqual(self.hash_in_c("modified-toeplitz", 2000, m, key, seed), pad.hex())

    def test_c_example_refuses_bad_input(self):
        self.assertIn("too short", self.hash_in_c("toeplitz", 16, 8, b"k", b"abc", status=2))
        self.assertIn("too long", self.hash_in_c("toeplitz", 16, 8, b"ke", b"abcd", status=2))
        self.assertIn("not a number", self.hash_in_c("toeplitz", "16x", 8, b"", b"", status=2))


class Loading(InFolder):
    def test_beside_the_module_without_numpy(self):
        shutil.copytree(ROOT / "python" / "amplify", self.folder / "amplify")
        shutil.copy(os.environ["AMPLIFY_LIBRARY"], self.folder)
        code = ("import sys; sys.modules['numpy'] = None; import amplify; "
                "print(amplify.Hasher(8, 8, b'').hash(b'k'))")
        self.assertEqual(self.python(code, AMPLIFY_LIBRARY="", PYTHONPATH=""), "b'k'\n")

    def test_missing_library(self):
        code = "import amplify; amplify.seed_bits(8, 8)"
        self.assertIn("cannot load", self.python(code, status=1, AMPLIFY_LIBRARY="./missing.so"))

    def test_forked_child_is_refused(self):
        code = ("import os, amplify; amplify.seed_bits(8, 8)\n"
                "if os.fork(): os._exit(os.waitstatus_to_exitcode(os.wait()[1]))\n"
                "amplify.seed_bits(8, 8)")
        self.assertIn("before a fork", self.python(code, status=1))


class Budgets(unittest.TestCase):
    def test_made_by_position(self):
        b = amplify.budget(key_bits=2000, leak_bits=200)
        fields = 2000, 200, 1800, 64, 1610, 1608, 1999, -65, b.log2_information
        self.assertEqual(amplify.Budget(*fields), b)

    def test_default(self):
        b = amplify.budget(2000, 200)
        self.assertEqual((b.key_bits, b.leak_bits, b.min_entropy_bits, b.confirm_bits),
                         (2000, 200, 1800, 64))
        self.assertEqual((b.max_output_bits, b.output_bits, b.seed_bits, b.log2_epsilon),
                         (1610, 1608, 1999, -65))

    def test_thousand_bits(self):
        b = amplify.budget(2000, 200, log2_epsilon=-401, confirm_bits=0)
        self.assertEqual((b.output_bits, b.log2_epsilon), (1000, -401))
        self.assertAlmostEqual(b.log2_information, -799.47, places=2)

    def test_too_much_leak(self):
        with self.assertRaisesRegex(amplify.NotEnoughEntropy, "1900"):
            amplify.budget(2000, 1900)

    def test_bad_input(self):
        for change in ({"key_bits": 2**64 + 2000}, {"leak_bits": -1}, {"log2_epsilon": 0},
                       {"family": "sha"}, {"family": "toeplitz\0"}):
            with self.subTest(change), self.assertRaises(amplify.InvalidInput):
                amplify.budget(**{"key_bits": 2000, "leak_bits": 200, **change})


class Hashers(unittest.TestCase):
    def setUp(self):
        self.key = shake("key", 101)
        self.bits = np.unpackbits(np.frombuffer(self.key, np.uint8))[:101]
        self.hasher = amplify.Hasher(101, 50, shake("seed", 100))
        self.want = self.hasher.hash(self.key)

    def test_forms_of_key(self):
        packed = np.packbits(self.bits)
        for key in (bytearray(self.key), memoryview(packed.repeat(2))[::2], packed,
                    packed.repeat(2)[::2], self.bits, self.bits.repeat(3)[::3],
                    *(self.bits.astype(kind) for kind in (bool, ">i4", float))):
            with self.subTest(key):
                self.assertEqual(self.hasher.hash(key), self.want)

    def test_doubtful_keys(self):
        for key in ("text", 13, None, self.key[1:], self.bits.tobytes(),
                    array.array("H", range(13)), self.bits[1:], self.bits[:13], self.bits * 2,
                    self.bits / 2, self.bits.reshape(1, -1), self.bits.astype(str),
                    np.packbits(self.bits).astype(int), np.ma.array(self.bits, mask=self.bits)):
            with self.subTest(key), self.assertRaises(amplify.InvalidInput):
                self.hasher.hash(key)

    def test_one_bit(self):
        hasher = amplify.Hasher(1, 1, b"")
        self.assertEqual(hasher.hash(np.array([True])), b"\x80")
        with self.assertRaisesRegex(amplify.InvalidInput, "bits or bytes"):
            hasher.hash(np.array([1], np.uint8))

    def test_reseed(self):
        seed = shake("another seed", 100)
        self.hasher.reseed(seed)
        self.assertEqual(self.hasher.hash(self.key), amplify.Hasher(101, 50, seed).hash(self.key))

    def test_closed(self):
        with self.hasher:
            self.hasher.close()
        with self.assertRaisesRegex(amplify.InvalidInput, "freed"):
            self.hasher.hash(self.key)

    def test_threads_share_a_hasher(self):
        n = 2**18
        hasher = amplify.Hasher(n, n // 2, shake("seed", n - 1))
        keys = [shake(str(i), n) for i in range(64)]
        with ThreadPoolExecutor(4) as pool:
            shared = list(pool.map(hasher.hash, keys))
        self.assertTrue(shared == [hasher.hash(key) for key in keys])
