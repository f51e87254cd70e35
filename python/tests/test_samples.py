"""Samples, against NumPy's own arithmetic and against the command."""

import array
import itertools
import os
import subprocess

import numpy as np
from support import InFolder, bits_of, flags, modified_toeplitz, shake

import amplify

STEP = 0.0004


def codes(count=3000, seed=1):
    return np.random.default_rng(seed).normal(0, 25, count).round().clip(-128, 127).astype(int)


def key_of(samples, sample_width, signed=False, sample_step=0, keep_bits=0, bit_order="msb"):
    """The definition in docs/reference/keys.md, with an element for each bit."""
    levels = np.rint(np.asarray(samples) / (sample_step or 1)).astype(np.int64)
    if signed or sample_step:
        levels += 2 ** (sample_width - 1)
    places = np.arange(keep_bits or sample_width)
    return (levels[:, None] >> (places if bit_order == "lsb" else places[::-1]) & 1).ravel()


def cases():
    """Yield samples, and the keywords that read them."""
    x = codes()
    for kind in "i1", "<i2", ">i2", "<i4", ">i4", "<i8", ">i8", "<f4":
        yield x.astype(kind), {"sample_width": 11, "signed": True}
    for kind in "u1", "<u2", ">u2", ">u4", "<u8":
        yield (x + 128).astype(kind), {"sample_width": 9, "keep_bits": 5, "bit_order": "lsb"}
    for kind in "<f8", ">f8", "<f4":
        yield (x * STEP).astype(kind), {"sample_width": 8, "sample_step": STEP, "keep_bits": 3}
    yield x.astype("i2").repeat(2)[::-2], {"sample_width": 13, "signed": True}
    yield x.tolist(), {"sample_width": 8, "signed": True}
    yield (x * STEP).tolist(), {"sample_width": 12, "sample_step": STEP}
    yield array.array("h", x), {"sample_width": 12, "signed": True}


class Parties(InFolder):
    def test_the_pad_is_that_of_the_definition(self):
        for samples, form in cases():
            with self.subTest(type=getattr(samples, "dtype", type(samples)), **form):
                pad, seed = amplify.extract(samples, entropy_rate=0.3, **form)
                key = key_of(samples, **form)
                trust = {"entropy_rate": 0.3, "fingerprint": seed.fingerprint}
                self.assertSame(amplify.derive(key, seed, **trust), pad)
                self.assertSame(amplify.derive(samples, seed, **trust, **form), pad)

    def test_bytes_are_read_as_a_file(self):
        x, form = codes(), {"sample_width": 12, "signed": True, "entropy_rate": 0.3}
        pad, seed = amplify.extract(x, key_format="raw", **form)
        for data in x.astype("<i2").tobytes(), "\n".join(map(str, x)).encode():
            self.assertSame(amplify.derive(data, seed, fingerprint=seed.fingerprint, **form), pad)

    def test_a_list_of_the_widest_samples(self):
        data = shake("wide", 64 * 40)
        pad, seed = amplify.extract(np.frombuffer(data, ">u8").tolist(), sample_width=64, leak=200)
        self.assertSame(amplify.derive(data, seed, leak=200, fingerprint=seed.fingerprint), pad)

    def test_bytes_of_a_stated_type(self):
        x = codes()
        form = {"sample_width": 16, "signed": True, "keep_bits": 4, "entropy_rate": 0.8}
        pad, seed = amplify.extract(x, **form)
        data = x.astype(">i2").tobytes()
        trust = {"fingerprint": seed.fingerprint}
        self.assertSame(amplify.derive(data, seed, sample_type="i2be", **trust, **form), pad)
        with amplify.Stream(1000, **form) as a:
            with amplify.Stream(1000, a.seed, sample_type=">i2", **form) as b:
                self.assertSame(b.write(data), a.write(x))
                with self.assertRaisesRegex(amplify.InvalidInput, "sample_type"):
                    b.write(x)
        with self.assertRaisesRegex(amplify.InvalidInput, "`sample_type` i2be"):
            amplify.extract(data, **form)

    def test_a_step_may_be_a_quotient(self):
        form = {"sample_width": 8, "entropy_rate": 0.3}
        pad, seed = amplify.extract(codes() * 2.5 / 4096, sample_step="2.5/4096", **form)
        self.assertSame(
            amplify.derive(codes(), seed, fingerprint=seed.fingerprint, signed=True, **form), pad)

    def test_the_ledger_knows_samples_in_any_container(self):
        data = shake("samples", 4000)
        x, wide = np.frombuffer(data, "u1").astype(int), np.frombuffer(data, ">u2").tolist()
        readings = [
            (data, {}),
            (data, {"sample_width": 8, "keep_bits": 4}),
            (list(data), {"sample_width": 8, "keep_bits": 5}),
            (str(x.tolist()).encode(), {"sample_width": 8, "keep_bits": 6, "bit_order": "lsb"}),
        ]
        pairs = [*itertools.permutations(readings, 2),
                 ((x - 128, {"sample_width": 8, "signed": True}), readings[2]),
                 ((wide, {"sample_width": 16, "keep_bits": 7}), readings[0])]
        for i, ((first, first_form), (second, second_form)) in enumerate(pairs):
            with self.subTest(first=first_form, second=second_form):
                terms = {"ledger": f"{i}.used", "entropy_rate": 0.9}
                pad, _ = amplify.extract(first, out_bits=800, **first_form, **terms)
                _, seed = amplify.extract(second, out_bits=8, **second_form, **terms)
                self.assertEqual(seed.budget.spent_bits, 8 * len(pad) + 64)

    def test_a_seed_cut_from_the_samples_is_refused(self):
        data = shake("samples", 32_000)
        for form in {"keep_bits": 4}, {"signed": True}:
            samples = np.frombuffer(data, "i1" if "signed" in form else "u1").tolist()
            with self.assertRaisesRegex(amplify.InvalidInput, "holds bytes of the key"):
                amplify.extract(samples[:2000], sample_width=8, entropy_rate=0.9,
                                seed_source=data[5:], **form)

    def test_refusals_name_the_keyword(self):
        x = codes()
        for key, form, cause in (
            (x, {"sample_width": 8}, "need `signed`"),
            (x * STEP, {"sample_width": 8}, "with `sample_step`"),
            (x * STEP, {"sample_width": 12, "sample_step": STEP / 10}, "coarser grid"),
            ([1.0, float("nan")], {"sample_width": 8, "sample_step": 1}, "number 2"),
            (x, {"sample_width": 8, "sample_step": 0}, "sample_step"),
            (shake("key", 2000), {"keep_bits": 4}, "with `sample_width`"),
            (np.ma.masked_less(x, 0), {"sample_width": 8}, "masked"),
            (["1"], {"sample_width": 8}, "real numbers"),
        ):
            with self.subTest(cause), self.assertRaisesRegex(amplify.InvalidInput, cause):
                amplify.extract(key, entropy_rate=0.3, **form)


class Streams(InFolder):
    terms = {"entropy_rate": 0.3, "out_bits": 101}
    seed = shake("seed", 1002)

    def stream(self, **form):
        return amplify.Stream(1003, self.seed, **self.terms, **form)

    def test_any_division_gives_the_definition(self):
        rng = np.random.default_rng(2)
        for samples, form in cases():
            with self.subTest(type=getattr(samples, "dtype", type(samples)), **form):
                key = key_of(samples, **form)
                blocks = key[:len(key) // 1003 * 1003].reshape(-1, 1003)
                want = np.concatenate([modified_toeplitz(block, bits_of(self.seed, 1002), 101)
                                       for block in blocks])
                cuts = [0, 0, 1, 2, *np.sort(rng.integers(2, len(samples), 20)), len(samples)]
                with self.stream(**form) as stream:
                    got = b"".join(stream.write(samples[a:b]) for a, b in zip(cuts, cuts[1:]))
                self.assertSame(got, np.packbits(want[:len(want) // 8 * 8]))
                self.assertEqual(stream.totals.dropped_key_bits, len(key) % 1003)

    def test_bytes_give_the_command_s_output(self):
        data, form = codes(3001).astype("<i2").tobytes(), {"sample_width": 12, "keep_bits": 7}
        (self.folder / "seed").write_bytes(self.seed)
        words = ["stream", "--block-bits=1003", "--raw-seed=seed", "--signed"]
        done = subprocess.run([os.environ["AMPLIFY_COMMAND"], *words, *flags(self.terms | form)],
                              input=data, capture_output=True, check=True)
        with self.stream(signed=True, **form) as stream:
            self.assertSame(stream.write(data[:6]) + stream.write(data[6:]), done.stdout)
        self.assertEqual(stream.totals.dropped_key_bits, 3001 * 7 % 1003)

    def test_a_refused_sample_ends_the_stream(self):
        with self.stream(sample_width=8) as stream:
            stream.write([1, 2, 3])
            for samples in [4, 256], [5]:
                with self.assertRaisesRegex(amplify.InvalidInput, "number 5 is not"):
                    stream.write(samples)

    def test_bytes_of_another_type_are_refused(self):
        with self.stream(sample_width=12, signed=True) as stream:
            with self.assertRaisesRegex(amplify.InvalidInput, "32-bit integer"):
                stream.write(codes().astype("<i4").tobytes())

    def test_samples_that_hold_the_seed_are_refused(self):
        samples = np.frombuffer(shake("before", 808) + self.seed + shake("after", 8000), np.int8)
        with self.stream(sample_width=8, signed=True, keep_bits=5) as stream:
            with self.assertRaisesRegex(amplify.InvalidInput, "holds bytes of the key"):
                stream.write(samples)


class FailingSources(InFolder):
    def test_a_collapse_is_refused(self):
        good = codes(4000)
        collapsed = np.cumsum(codes(4000, seed=2) // 6) % 256 - 128
        terms = {"sample_width": 8, "signed": True, "entropy_rate": 0.7}
        with self.assertRaisesRegex(amplify.ImplausibleKey, "too near"):
            amplify.extract(collapsed, **terms)
        with amplify.Stream(1600, **terms) as stream:
            with self.assertRaisesRegex(amplify.ImplausibleKey, "block 21 lie too near"):
                stream.write(np.concatenate([good, collapsed]))

    def test_health_tests_hold_the_start_and_stop_at_a_run(self):
        samples = codes(2000)
        terms = {"sample_width": 8, "signed": True, "entropy_rate": 0.6}
        with amplify.Stream(800, health_tests=True, **terms) as stream:
            self.assertEqual(stream.write(samples[:1023]), b"")
            output = stream.write(samples[1023:1024]) + stream.write(samples[1024:])
            with self.assertRaisesRegex(amplify.ImplausibleKey, "repetition count"):
                stream.write(np.concatenate([[3] * 10, codes(90, seed=2)]))
        with amplify.Stream(800, stream.seed, **terms) as unchecked:
            self.assertSame(output, unchecked.write(samples))

    def test_health_tests_refuse_too_short_an_input(self):
        terms = {"sample_width": 8, "signed": True, "entropy_rate": 0.6, "health_tests": True}
        with self.assertRaisesRegex(amplify.InvalidInput, "ended after 1023"):
            with amplify.Stream(800, **terms) as stream:
                stream.write(codes(1023))
        stream.close()
        with self.assertRaises(KeyError), amplify.Stream(800, **terms) as stream:
            stream.write(codes(1023))
            raise KeyError


class Estimates(InFolder):
    def test_the_suggested_command_reads_the_same_file(self):
        data = np.frombuffer(shake("samples", 64_000), "u1")
        np.save("bytes.npy", data)
        np.save("signed.npy", data.astype("i1"))
        np.save("bits.npy", data % 2)
        (self.folder / "text.hex").write_text(data.tobytes().hex())
        program = os.environ["AMPLIFY_COMMAND"]
        endings = {"bytes.npy": "--sample-width 8", "signed.npy": "--sample-width 8 --signed",
                   "bits.npy": "--sample-width 1", "text.hex": ""}
        for name, ending in endings.items():
            report = subprocess.check_output([program, "estimate", name], stderr=subprocess.DEVNULL)
            words = report.decode().splitlines()[-1].split()
            self.assertEqual(words[6:], ending.split())
            subprocess.run([program, *words[1:]], input=(self.folder / name).read_bytes(),
                           capture_output=True, check=True)
