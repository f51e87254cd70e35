"""Keys in the types that people hold them in."""

import pickle
import random
import unittest

import numpy as np

import amplify

BITS = random.Random(11).choices((0, 1), k=2001)
TEXT = "".join(map(str, BITS))


class Series:
    """Stands in for that of pandas."""

    def __init__(self, items, dtype=None):
        self.items, self.dtype = items, dtype

    def __array__(self):
        return np.array(self.items, self.dtype)


class LittleBitArray(bytearray):
    """Stands in for a bitarray, whose buffer has the low bit first, and spare bits."""

    def to01(self):
        return TEXT


class Habits(unittest.TestCase):
    little = LittleBitArray(np.packbits(BITS + [1] * 7, bitorder="little").tobytes())

    def test_each_type_gives_the_same_pad(self):
        pad, seed = amplify.extract(BITS, leak=200)
        shots = [TEXT[i:i + 5] for i in range(0, len(TEXT), 5)]
        for key in (TEXT, shots, Series(BITS), Series(BITS, object),
                    Series(shots, object), self.little):
            with self.subTest(type(key).__name__):
                again = amplify.derive(key, bytes(seed), leak=200, fingerprint=seed.fingerprint)
                self.assertEqual(again, pad)

    def test_refusals_name_the_cause(self):
        for key, cause in [(int(TEXT, 2), "to_bytes"), (TEXT + "2", "0 or 1"),
                           (["1", "10", "11"] * 500, "leading zeros"),
                           ("0 1\n1 1\n" * 500, "columns"), (["0 1", "1 1"] * 500, "columns"),
                           (memoryview(self.little), "LittleBitArray"),
                           (pickle.PickleBuffer(bytes(300)), "PickleBuffer")]:
            with self.assertRaisesRegex(amplify.InvalidInput, cause) as caught:
                amplify.extract(key, leak=200)
            self.assertNotIn(TEXT[:16], str(caught.exception))

    def test_a_bit_that_never_changes_is_named(self):
        shots = ["0" + TEXT[i:i + 15] for i in range(0, 1995, 15)]
        with self.assertWarnsRegex(Warning, "1 of every 16 bits never changes"):
            amplify.extract(shots, leak=200)

    def test_only_a_budget_takes_a_models_counts(self):
        counts = {"intensities": [0.6, 0.15, 0], "probabilities": [0.7, 0.2, 0.1],
                  "key_detections": [7310452.37, 524108.62, 61.8],
                  "key_errors": [51173.17, 3710.44, 30.9],
                  "test_detections": [812272.49, 58234.29, 6.87],
                  "test_errors": [5685.91, 412.27, 3.43]}
        with self.assertWarnsRegex(Warning, "rounded"):
            self.assertEqual(amplify.budget(7834623, decoy=counts, leak="8%").output_bits, 2218912)
        with self.assertRaisesRegex(amplify.InvalidInput, "whole counts"):
            amplify.extract(np.ones(7834623, bool), decoy=counts, leak="8%")
