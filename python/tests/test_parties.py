"""extract, derive, the parties on files, and budgets: against the definition and the command."""

import dataclasses
import hashlib
import json
import os
import random
import stat
import warnings
from pathlib import Path

import numpy as np
from support import ROOT, InFolder, bits_of, flags, flipped, modified_toeplitz, shake

import amplify

KEY = shake("key", 2000)

COUNTS = {
    "intensities": [0.5, 0.1, 0], "probabilities": [0.7, 0.2, 0.1],
    "key_detections": [8895118, 511641, 81], "key_errors": [89229, 5196, 40],
    "test_detections": [1098162, 63166, 10], "test_errors": [11016, 641, 5],
}

# Each model of entropy and each option, with a length of key that suits it.
PLANS = [
    (2000, {"leak": 200}),
    (400_008, {"leak": "10%", "family": "toeplitz", "confirm_bits": 32}),
    (8000, {"min_entropy": 5000, "epsilon": 1e-10, "smoothing": 1e-11}),
    (8000, {"entropy_rate": 0.7, "out_bits": 4096, "family": "circulant", "reply_share": "25%"}),
    (8000, {"leak": 100, "seed_leak": "5%", "seed_source": "noise"}),
    (8000, {"leak": 100, "seed_leak": 300, "family": "field", "seed_source": "noise"}),
    (8000, {"leak": "50%", "family": "trevisan", "out_bits": 64}),
    (80_000, {"leak": 100, "errors": "3%"}),
    (1_000_000, {"qber": "2%", "sample_bits": 100_000, "leak": "17%", "quality": 0.99}),
    (1_000_000, {"qber": 0.02, "sample_bits": 1e5, "errors": 0.02}),
    (9_406_840, {"decoy": "counts.json", "leak": "10%"}),
]
FIRST_PARTY_ONLY = {"errors", "reply_share", "seed_source"}


def without(names, terms):
    return {name: value for name, value in terms.items() if name not in names}


class WithTheCommand(InFolder):
    def each_plan(self):
        warnings.filterwarnings("ignore", "modified-toeplitz is the better choice")
        for i, (key_bits, terms) in enumerate(PLANS):
            (self.folder / str(i)).mkdir()
            os.chdir(self.folder / str(i))
            key = shake(f"key {i}", key_bits)
            Path("key.bin").write_bytes(key)
            Path("counts.json").write_text(json.dumps(COUNTS))
            Path("noise").write_bytes(shake("noise", 80_000))
            yield key, terms

    def test_python_is_first(self):
        for key, terms in self.each_plan():
            with self.subTest(terms):
                pad, seed = amplify.extract(key, **terms)
                Path("key.seed").write_bytes(bytes(seed))
                self.command("--key=key.bin", "--seed=key.seed", "--fingerprint", seed.fingerprint,
                             *flags(without(FIRST_PARTY_ONLY, terms)))
                self.assertSame(pad, Path("key.pad").read_bytes())

    def test_python_is_second(self):
        for key, terms in self.each_plan():
            with self.subTest(terms):
                report = self.report("--key=key.bin", *flags(terms))
                pad = amplify.derive(key, Path("key.seed"), fingerprint=report["fingerprint"],
                                     **without(FIRST_PARTY_ONLY, terms))
                self.assertSame(pad, Path("key.pad").read_bytes())

    def test_budgets(self):
        for key, terms in self.each_plan():
            with self.subTest(terms):
                terms = without({"reply_share", "seed_source"}, terms)
                report = self.report("budget", "--key-bits", 8 * len(key), *flags(terms))
                report.update(report.pop("decoy", {}))
                budget = dataclasses.asdict(amplify.budget(8 * len(key), **terms))
                shared = budget.keys() & report.keys()
                self.assertGreater(len(shared), 10)
                self.assertEqual({k: budget[k] for k in shared}, {k: report[k] for k in shared})

    def test_armored_seed_file(self):
        Path("key.bin").write_bytes(KEY)
        fingerprint = self.report("--key=key.bin", "--leak=200", "--armor")["fingerprint"]
        text = Path("key.seed").read_text()
        self.assertEqual(amplify.Seed(text).fingerprint, fingerprint)
        self.assertEqual(amplify.derive(KEY, text, leak=200, fingerprint=fingerprint),
                         Path("key.pad").read_bytes())


class InMemory(InFolder):
    def test_pads_follow_the_definition_at_all_sizes(self):
        draw = random.Random(1)
        for _ in range(30):
            n = int(2 ** draw.uniform(10, 22))
            leak = draw.choice([200, draw.randrange(n - 400)])
            with self.subTest(n=n, leak=leak):
                key = shake(f"key {n}", n)
                pad, seed = amplify.extract(key, key_bits=n, leak=leak)
                m = (n - leak - 64 - 126) // 8 * 8
                want = modified_toeplitz(bits_of(key, n), bits_of(seed.bare(), n - 1), m)
                self.assertSame(bits_of(pad), want)
                self.assertSame(amplify.derive(bits_of(key, n), seed, leak=leak, array=True,
                                               fingerprint=seed.fingerprint), want)

    def test_fingerprint_is_that_of_the_format(self):
        _, seed = amplify.extract(KEY, leak=200)
        checksum = hashlib.blake2b(bytes(seed)[:-32], digest_size=32).hexdigest()
        self.assertEqual(seed.fingerprint.replace("-", ""), checksum[:32])
        self.assertEqual((seed.key_bits, seed.output_bits, seed.family),
                         (2000, 1608, "modified-toeplitz"))

    def test_seeds_differ_unless_their_source_is_given(self):
        self.assertNotEqual(amplify.extract(KEY, leak=200), amplify.extract(KEY, leak=200))
        source = shake("source", 8000)
        Path("source").write_bytes(source)
        pad, seed = amplify.extract(KEY, leak=200, seed_source=source)
        self.assertEqual((pad, seed), amplify.extract(KEY, leak=200, seed_source=Path("source")))
        self.assertSame(bits_of(seed.bare(), 1999), bits_of(source[32:], 1999))

    def test_the_key_is_no_source_of_seeds(self):
        key = shake("key", 80_000)
        with self.assertRaises(amplify.InvalidInput):
            amplify.extract(key, leak=200, seed_source=key + key)

    def test_forms_of_key(self):
        pad, seed = amplify.extract(KEY, leak=200)
        bits = bits_of(KEY)
        for key in (bytearray(KEY), memoryview(KEY), np.frombuffer(KEY, np.uint8), bits,
                    bits.astype(bool), bits.astype(float), bits.astype(np.int64), bits.tolist(),
                    tuple(bits), list(bits.astype(bool))):
            with self.subTest(type(key)):
                self.assertEqual(amplify.derive(key, seed, leak=200, fingerprint=seed.fingerprint),
                                 pad)

    def test_doubtful_keys(self):
        bits = bits_of(KEY)
        for key in (KEY.hex(), KEY.hex().encode(), bits.tobytes(), list(KEY), bits * 2.0 - 1,
                    [bits.tolist()], bits.reshape(2, -1), int.from_bytes(KEY, "big"), None):
            with self.subTest(type(key)), self.assertRaises(amplify.InvalidInput) as caught:
                amplify.extract(key, leak=200)
            self.assertNotIn(KEY.hex()[:8], str(caught.exception))

    def test_bits_with_erasures_are_not_packed_bytes(self):
        for mark in 2, 255:
            for period in 2, 5, 1000:
                bits = bits_of(shake("key", 20_000))
                bits[3::period] = mark
                with self.subTest(mark=mark, period=period):
                    with self.assertRaisesRegex(amplify.InvalidInput, "not all are 0 or 1"):
                        amplify.extract(bits, entropy_rate=0.1)

    def test_figures_round_toward_a_shorter_pad(self):
        self.assertEqual(amplify.budget(2e3, leak=199.1).leak_bits, 200)
        self.assertEqual(amplify.budget(2000, min_entropy=1500.9).min_entropy_bits, 1500)

    def test_a_budget_warns_of_too_small_a_leak(self):
        with self.assertWarnsRegex(amplify.Caution, "141441"):
            amplify.budget(10**6, qber=0.02, sample_bits=10**5, leak=0)

    def test_correction(self):
        key = shake("key", 100_000)
        pad, seed = amplify.extract(key, leak=200, errors="2%")
        wrong = random.Random(2).sample(range(100_000), 8000)
        results = []
        near = bytearray(flipped(key, wrong[:1500]))
        self.assertSame(amplify.derive(near, seed, leak=200, fingerprint=seed.fingerprint,
                                       report=results.append), pad)
        self.assertEqual(results[0].corrected_bits, 1500)
        self.assertSame(near, flipped(key, wrong[:1500]))
        with self.assertRaises(amplify.TooManyErrors):
            amplify.derive(flipped(key, wrong), seed, leak=200, fingerprint=seed.fingerprint)

    def test_derive_must_be_told_whom_to_trust(self):
        pad, seed = amplify.extract(KEY, leak=200)
        for trust in ({}, {"fingerprint": None}, {"fingerprint": ""}, {"unauthenticated": False},
                      {"unauthenticated": "no"}, {"fingerprint": seed.fingerprint[:9]},
                      {"fingerprint": seed.fingerprint, "unauthenticated": True}):
            with self.subTest(trust), self.assertRaises(amplify.InvalidInput):
                amplify.derive(KEY, seed, leak=200, **trust)
        with self.assertWarnsRegex(amplify.Caution, "not authenticated") as caught:
            self.assertEqual(amplify.derive(KEY, seed, leak=200, unauthenticated=True), pad)
        self.assertEqual(caught.filename, __file__)

    def test_each_failure_has_its_exception(self):
        _, seed = amplify.extract(KEY, leak=200)
        _, other = amplify.extract(KEY, leak=200)
        for exception, key, file, terms in (
            (amplify.KeysDiffer, flipped(KEY, [1999]), seed, {}),
            (amplify.WrongFingerprint, KEY, other, {}),
            (amplify.Damaged, KEY, flipped(bytes(seed), [1000]), {}),
            (amplify.Damaged, KEY, bytes(seed)[:-1], {}),
            (amplify.NotEnoughEntropy, KEY, seed, {"leak": 300}),
            (amplify.InvalidInput, KEY[1:], seed, {}),
            (amplify.InvalidInput, KEY, seed, {"family": "toeplitz"}),
            (amplify.InvalidInput, KEY, "key.seed", {}),
            (amplify.InvalidInput, KEY, b"", {}),
        ):
            with self.subTest(exception, **terms):
                with self.assertRaises(amplify.Error) as caught:
                    amplify.derive(key, file, fingerprint=seed.fingerprint,
                                   **{"leak": 200, **terms})
                self.assertIs(type(caught.exception), exception)
        with self.assertRaises(amplify.ImplausibleKey):
            amplify.extract(KEY[:25] * 10, leak=200)
        with self.assertRaises(amplify.NotEnoughMemory):
            amplify.extract(shake("key", 2**23), leak="50%", max_memory=1000)

    def test_doubtful_terms(self):
        for terms in ({}, {"leak": 0.1}, {"leak": "200"}, {"leak": True}, {"leak": -1},
                      {"leak": "101%"}, {"leak": "nan%"}, {"leak": float("nan")},
                      {"leak": 1, "min_entropy": 1}, {"entropy_rate": 70}, {"qber": 0.01},
                      {"qber": 0.01, "sample_bits": 10**6}, {"leak": 1, "errors": 3},
                      {"leak": 1, "epsilon": -64}, {"leak": 1, "epsilon": 0},
                      {"leak": 1, "epsilon": 1e-9, "log2_epsilon": -9}, {"leak": 1, "out_bits": 0},
                      {"leak": 1, "family": "dodis"}, {"leak": 1, "kernel": "z80"},
                      {"leak": 1, "key_bits": 1000}, {"leak": 1, "decoy": [1]},
                      {"leak": 1, "seed_leak": 1}):
            with self.subTest(terms), self.assertRaises(amplify.InvalidInput):
                amplify.extract(KEY, **terms)
        with self.assertRaisesRegex(TypeError, "column"):
            amplify.extract(KEY, leak=200, column="key")

    def test_earlier_pads_count(self):
        self.assertEqual(amplify.budget(2000, leak=200, spent_bits=800).max_output_bits, 810)

    def test_known_decoy_budgets(self):
        warnings.simplefilter("ignore")
        for case in json.loads((ROOT / "amplify/testdata/decoy-answers.json").read_text()):
            counts = {name: np.array(values) for name, values in case["counts"].items()}
            for proof in "serfling", "published":
                if case[proof]["max_output_bits"] < 8:
                    continue
                with self.subTest(case["id"], proof=proof):
                    b = amplify.budget(counts["key_detections"].sum(), leak=case["leak"],
                                       decoy=counts, decoy_proof=proof, epsilon=case["epsilon"],
                                       confirm_bits=case["confirm_bits"])
                    self.assertEqual(b.max_output_bits, case[proof]["max_output_bits"])

    def test_the_published_decoy_proof_makes_no_pad(self):
        with self.assertRaisesRegex(amplify.InvalidInput, "published"):
            amplify.extract(shake("key", 9_406_840), leak="10%", decoy=COUNTS,
                            decoy_proof="published")

    def test_stored_seed_files(self):
        folder = ROOT / "internal/compat/testdata/v3"
        warnings.simplefilter("ignore")
        for name, key in ("syndrome", "noisy.key"), ("trevisan", "one.key"):
            with self.subTest(name):
                seed = amplify.Seed(folder / f"{name}.seed")
                pad = amplify.derive((folder / key).read_bytes(), seed, leak=0, epsilon=0.1,
                                     fingerprint=seed.fingerprint)
                self.assertEqual(pad, (folder / f"{name}.want").read_bytes())


class OnFiles(InFolder):
    def test_both_parties_at_all_sizes(self):
        for size in 250, 32_769, 1_000_003:
            with self.subTest(size):
                key = shake(f"key {size}", 8 * size)
                Path(f"{size}.hex").write_text(key.hex())
                first = amplify.first_party(f"{size}.hex", leak=200, pad=f"{size}.a",
                                            seed=f"{size}")
                amplify.second_party(key, leak=200, pad=f"{size}.b", seed=f"{size}",
                                     ledger=f"{size}.used", fingerprint=first.fingerprint)
                seed = bits_of(amplify.Seed(Path(f"{size}")).bare(), 8 * size - 1)
                want = modified_toeplitz(bits_of(key), seed, first.budget.output_bits)
                for path in Path(f"{size}.a"), Path(f"{size}.b"):
                    self.assertSame(bits_of(path.read_bytes()), want)
                    self.assertEqual(stat.S_IMODE(path.stat().st_mode), 0o600)

    def test_the_ledger_is_the_command_s(self):
        Path("key.bin").write_bytes(KEY)
        self.command("--key=key.bin", "--leak=200")
        with self.assertRaises(amplify.NotEnoughEntropy):
            amplify.first_party("key.bin", leak=200, pad="again.pad", seed="again.seed")
        self.assertFalse(Path("again.pad").exists())

    def test_a_key_in_memory_has_no_ledger_unless_one_is_named(self):
        bits = bits_of(KEY, 1997).tolist()
        with self.assertWarnsRegex(amplify.Caution, "`ledger`"):
            result = amplify.first_party(bits, leak=200, pad="a.pad", seed="a.seed")
        self.assertEqual(result.budget.key_bits, 1997)

    def test_a_second_copy_in_memory_needs_a_promise(self):
        pad, seed = amplify.extract(KEY, leak=200)
        terms = {"leak": 200, "fingerprint": seed.fingerprint, "ledger": "log"}
        self.assertSame(amplify.derive(KEY, seed, **terms), pad)
        with self.assertRaisesRegex(amplify.InvalidInput, "`receive_only`"):
            amplify.derive(KEY, seed, **terms)
        with self.assertWarns(amplify.Caution):
            self.assertSame(amplify.derive(KEY, seed, receive_only=True, **terms), pad)
        with self.assertRaisesRegex(amplify.InvalidInput, "`receive_only`"):
            amplify.Pad.create("again.pad", pad, seed, role="second")

    def test_warnings_that_differ_only_in_a_number(self):
        Path("key.bin").write_bytes(KEY)
        for i in 1, 2:
            amplify.first_party("key.bin", leak=200, out_bits=256, pad=f"{i}.pad", seed=f"{i}.seed")
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            amplify.first_party("key.bin", leak=200, pad="pad", seed="seed", discard_earlier=True)
        self.assertEqual([str(w.message).split()[0] for w in caught], ["1.pad", "2.pad"])

    def test_an_array_of_samples(self):
        samples = np.frombuffer(shake("samples", 16_000), np.uint16) % 4096
        amplify.first_party(samples, sample_width=12, leak=200, pad="pad", seed="seed",
                            ledger="log")
        bits = [int(digit) for sample in samples for digit in f"{sample:012b}"]
        seed = amplify.Seed(Path("seed"))
        self.assertSame(amplify.derive(bits, seed, leak=200, fingerprint=seed.fingerprint),
                        Path("pad").read_bytes())

    def test_an_earlier_pad_vouches_for_the_seed(self):
        earlier = shake("earlier", 8000)
        amplify.Pad.create("a.old", earlier, None, role="first")
        old = amplify.Pad.create("b.old", earlier, None, role="second")
        Path("a.bin").write_bytes(KEY)
        Path("b.bin").write_bytes(KEY)
        amplify.first_party("a.bin", leak=200, pad="a.pad", seed="seed", auth_pad="a.old")
        with self.assertRaisesRegex(amplify.InvalidInput, "vouches"):
            amplify.second_party("b.bin", leak=200, pad="b.pad", seed="seed")
        amplify.second_party("b.bin", leak=200, pad="b.pad", seed="seed", auth_pad=old)
        self.assertEqual(Path("a.pad").read_bytes(), Path("b.pad").read_bytes())

    def test_files(self):
        Path("key.bin").write_bytes(KEY)
        Path("taken").write_text("precious")
        with self.assertRaises(FileExistsError):
            amplify.first_party("key.bin", leak=200, pad="taken", seed="key.seed")
        self.assertEqual(Path("taken").read_text(), "precious")
        with self.assertRaisesRegex(FileNotFoundError, "missing.bin"):
            amplify.first_party("missing.bin", leak=200, pad="key.pad", seed="key.seed")
