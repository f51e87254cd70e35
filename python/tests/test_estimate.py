"""amplify.estimate, against the command and across the forms of samples."""

import dataclasses

import numpy as np
from support import InFolder, bits_of, shake

import amplify

NOISE = shake("noise", 8 * 3000)
BYTES = np.frombuffer(NOISE, np.uint8)


class Estimates(InFolder):
    def estimate(self, samples, **terms):
        with self.assertWarns(amplify.Caution) as caught:
            found = amplify.estimate(samples, **terms)
        self.assertEqual(caught.warning.kind, "few-samples")
        return found

    def test_agrees_with_the_command(self):
        path = self.folder / "noise.bin"
        path.write_bytes(NOISE)
        report = self.report("estimate", path)
        for samples in path, "noise.bin", NOISE, bytearray(NOISE), NOISE.hex().encode(), BYTES:
            found = dataclasses.asdict(self.estimate(samples))
            self.assertEqual(found, {name: report[name] for name in found})
        self.assertIsNone(found["literal"]["multi-mcw"])
        self.assertEqual((len(found["literal"]), len(found["bitstring"])), (7, 10))

    def test_every_integer_type(self):
        want = self.estimate(BYTES >> 1, sample_width=7)
        self.assertEqual((want.samples, want.sample_width), (3000, 7))
        self.assertEqual(self.estimate((BYTES >> 1).tolist(), sample_width=7), want)
        for kind in "i1", "<i2", ">i2", "i4", "i8", "u2", ">u4", "u8":
            with self.subTest(kind):
                samples = (BYTES >> 1).astype(kind)
                self.assertEqual(self.estimate(samples, sample_width=7), want)
                if "i" in kind:
                    self.assertEqual(self.estimate(samples - 64, sample_width=7, signed=True), want)

    def test_bits(self):
        want = self.estimate(bits_of(NOISE))
        self.assertEqual((want.samples, want.sample_width, want.bitstring), (24000, 1, {}))
        self.assertEqual(self.estimate(bits_of(NOISE).astype(bool)), want)

    def test_wide_samples(self):
        want = self.estimate(BYTES)
        wide = BYTES.astype(np.uint16) << 4
        found = self.estimate(wide, sample_width=16)
        self.assertEqual(found.assessed_bits, list(range(4, 12)))
        self.assertEqual(found.entropy_rate, want.min_entropy / 16)
        self.assertEqual(self.estimate(wide >> 4 | 256, sample_width=16, keep_bits=8), want)

    def test_bad_input(self):
        for samples, terms, words in (
            (NOISE[:999], {}, "too few"), (b"", {}, "not empty"), (7, {}, "must be an array"),
            (BYTES.astype(np.int16), {}, "sample_width"), (BYTES, {"sample_width": 7}, "is not"),
            (np.ma.masked_equal(BYTES, 0), {}, "masked"), (BYTES.astype(object), {}, "type"),
        ):
            with self.subTest(words), self.assertRaisesRegex(amplify.InvalidInput, words):
                amplify.estimate(samples, **terms)
        with self.assertRaises(amplify.NoSuchFile):
            amplify.estimate("missing.bin")
        with self.assertRaises(amplify.NotEnoughMemory):
            amplify.estimate(NOISE, max_memory=2**20)
