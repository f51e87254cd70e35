"""Streams, and the bare functions."""

import base64
import gzip
import hashlib
import io
import json
import random
import warnings

import numpy as np
from support import ROOT, InFolder, bits_of, modified_toeplitz, shake

import amplify


class Streams(InFolder):
    def test_blocks_follow_the_definition_however_the_input_is_cut(self):
        draw = random.Random(3)
        for n, m, size in (1024, 512, 40_000), (1000, 499, 30_001), (1_000_003, 500_001, 1_300_000):
            with self.subTest(n), amplify.Stream(n, entropy_rate=0.7, out_bits=m) as stream:
                data = shake(f"noise {n}", 8 * size)
                cuts = sorted([0, 0, 1, size, *draw.sample(range(size), 8)])
                got = b"".join(stream.write(data[a:b]) for a, b in zip(cuts, cuts[1:]))
                blocks = bits_of(data, 8 * size // n * n).reshape(-1, n)
                seed = bits_of(stream.seed, n - 1)
                want = np.concatenate([modified_toeplitz(block, seed, m) for block in blocks])
                self.assertSame(bits_of(got), want[:len(want) // 8 * 8])
                self.assertEqual((stream.totals.blocks, stream.totals.dropped_key_bits),
                                 (len(blocks), 8 * size % n))
                self.assertAlmostEqual(stream.totals.log2_epsilon,
                                       stream.budget.log2_epsilon + np.log2(len(blocks)))

    def test_a_given_seed_and_arrays(self):
        seed, bits = bits_of(shake("seed", 1023), 1023), bits_of(shake("noise", 1024))
        stream = amplify.Stream(1024, seed, min_entropy=700, out_bits=512)
        self.assertSame(stream.write(bits, array=True), modified_toeplitz(bits, seed, 512))

    def test_a_source_that_sticks(self):
        stream = amplify.Stream(1024, entropy_rate=0.7, out_bits=512, key_format="raw")
        good = shake("noise", 3 * 1024)
        with self.assertRaises(amplify.ImplausibleKey) as caught:
            stream.write(good + bytes(128) + good)
        again = amplify.Stream(1024, stream.seed, entropy_rate=0.7, out_bits=512)
        self.assertEqual(caught.exception.output, again.write(good))
        with self.assertRaises(amplify.ImplausibleKey):
            stream.write(good)

    def test_text_in_short_writes(self):
        noise = shake("noise", 8000)
        for text in (noise.hex().encode(), bytes(bits_of(noise)),
                     b"".join(b"%d\r\n" % sample for sample in noise)):
            for block_bits in 400, 1024:
                stream = amplify.Stream(block_bits, entropy_rate=0.4)
                with self.subTest(text[:3]), self.assertRaisesRegex(amplify.InvalidInput, "raw"):
                    for i in range(0, len(text), 7):
                        self.assertEqual(stream.write(text[i:i + 7]), b"")

    def warnings_of(self, stream, data, piece):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            for i in range(0, len(data), piece):
                stream.write(data[i:i + piece])
        return [str(warning.message) for warning in caught]

    def test_each_warning_comes_once_however_the_input_is_cut(self):
        noise = shake("noise", 8 * 200_000)
        seven_bits = bytes(byte & 0x7f for byte in noise)
        for piece in 7, 64, 1000, 70_000, 200_000:
            for data, want in (noise, ["add up"]), (seven_bits, ["never changes", "add up"]):
                with self.subTest(piece=piece, want=want):
                    stream = amplify.Stream(1024, entropy_rate=0.5, epsilon=2**-20)
                    got = self.warnings_of(stream, data, piece)
                    self.assertEqual(len(got), len(want), got)
                    for text, words in zip(got, want):
                        self.assertIn(words, text)

    def test_text_after_a_binary_header_in_short_writes(self):
        data = shake("header", 8 * 100) + shake("noise", 8 * 50_000).hex().encode()
        for piece in 50, len(data):
            stream = amplify.Stream(1024, entropy_rate=0.1, epsilon=2**-30)
            with self.subTest(piece), self.assertRaisesRegex(amplify.InvalidInput, "raw"):
                self.warnings_of(stream, data, piece)

    def test_other_forms_are_named_wherever_a_write_ends(self):
        noise, array = shake("noise", 8 * 70_000), io.BytesIO()
        np.save(array, np.frombuffer(noise, np.uint8))
        for data, name in ((gzip.compress(noise, mtime=0), "compressed"),
                           (noise.hex().encode(), "like hex"),
                           (base64.b64encode(noise), "like base64"),
                           (array.getvalue(), "NumPy")):
            for piece in 7, 129, 1000, len(data):
                stream = amplify.Stream(1024, entropy_rate=0.4)
                with self.subTest(name, piece=piece):
                    with self.assertRaisesRegex(amplify.InvalidInput, name):
                        self.warnings_of(stream, data, piece)
                    self.assertEqual(stream.totals.blocks, 0)

    def test_a_seed_that_comes_later_in_the_input(self):
        data = shake("noise", 8 * 100_000)
        for piece, at in (64, 5000), (1000, 60_000), (100_000, 90_000):
            stream = amplify.Stream(1024, bits_of(data[at:], 1023), entropy_rate=0.5)
            with self.subTest(piece), self.assertRaisesRegex(amplify.InvalidInput, "seed"):
                self.warnings_of(stream, data, piece)

    def test_bits_with_erasures_in_short_writes(self):
        for first in 0, 100:
            bits = bits_of(shake("noise", 8000))
            bits[first::13] = 255
            stream = amplify.Stream(1024, entropy_rate=0.4, out_bits=128)
            with self.assertRaisesRegex(amplify.InvalidInput, "others are not"):
                for piece in bits.reshape(-1, 8):
                    self.assertEqual(stream.write(piece), b"")

    def test_bad_input(self):
        with self.assertRaisesRegex(amplify.InvalidInput, "key_format"):
            amplify.Stream(1024, entropy_rate=0.7, key_format="hex")
        stream = amplify.Stream(1024, entropy_rate=0.7)
        for data in shake("noise", 8000).hex().encode(), [1, 0, 1], "text", stream.seed * 2:
            with self.subTest(data[:3]), self.assertRaises(amplify.InvalidInput):
                stream.write(data)
        stream.close()
        with self.assertRaisesRegex(amplify.InvalidInput, "closed"):
            stream.write(b"")
        with self.assertRaises(amplify.NotEnoughEntropy):
            amplify.Stream(1024, entropy_rate=0.5, out_bits=512)


class Bare(InFolder):
    def test_known_answers(self):
        cases = json.loads((ROOT / "vectors/known-answers.json").read_text())
        cases += json.loads((ROOT / "vectors/extractor-answers.json").read_text())
        cases = [case for case in cases if case["key_bits"] <= 2**20]
        self.assertEqual(len({case["family"] for case in cases}), 10)
        for case in cases:
            with self.subTest(case["id"]):
                n, m = case["key_bits"], case["output_bits"]
                key = bits_of(shake("key/" + case["id"], n), n).tolist()
                seed = shake("seed/" + case["id"], case["seed_bits"])
                if case["family"] == "von-neumann":
                    out = amplify.debias(key, array=True)
                    self.assertEqual(amplify.debias(key), np.packbits(out[:m // 8 * 8]).tobytes())
                else:
                    function = {k: case[k] for k in ("family", "field_bits", "design") if k in case}
                    out = amplify.hash_once(key, seed, m, array=True, **function)
                self.assertEqual(len(out), m)
                self.assertEqual(hashlib.sha256(np.packbits(out)).hexdigest(), case["sha256"])

    def test_debias_takes_only_packed_bytes(self):
        noise = shake("noise", 8000)
        for data in bytes(bits_of(noise)), bytes(bits_of(noise) + ord("0")), noise.hex().encode():
            with self.subTest(data[:3]), self.assertRaises(amplify.InvalidInput):
                amplify.debias(data)
        with self.assertWarnsRegex(amplify.Caution, "never change"):
            self.assertEqual(amplify.debias(b"U" * 100, key_format="raw"), bytes(50))
        self.assertEqual(amplify.debias(noise), amplify.debias(bits_of(noise)))

    def test_drawn_seeds_fit_and_differ(self):
        for function in ({}, {"family": "prime"}, {"family": "dodis"},
                         {"family": "trevisan", "field_bits": 20}):
            with self.subTest(function):
                one, two = (amplify.draw_seed(1019, 100, **function) for _ in range(2))
                self.assertNotEqual(one, two)
                self.assertEqual(len(one), (amplify.seed_bits(1019, 100, **function) + 7) // 8)
                self.assertEqual(len(amplify.hash_once([1] * 1019, one, 100, **function)), 13)

    def test_a_long_hasher_agrees(self):
        n = 2**24 + 8
        key, seed = shake("key", n), shake("seed", n - 1)
        self.assertSame(amplify.Hasher(n, 1001, seed).hash(key), amplify.hash_once(key, seed, 1001))

    def test_bad_input(self):
        for m, seed, function in ((8, bytes(1), {}), (17, bytes(2), {}), (-1, bytes(2), {}),
                                  (8, bytes(2), {"family": "trevisan"}),
                                  (8, bytes(2), {"family": "dodis"}),
                                  (8, bytes(2), {"field_bits": 8})):
            with self.subTest(m=m, **function), self.assertRaises(amplify.InvalidInput):
                amplify.hash_once(b"ab", seed, m, **function)
