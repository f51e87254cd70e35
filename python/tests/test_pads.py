"""Pads and messages."""

import pickle
import stat
import sys
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from support import InFolder, flipped, shake

import amplify


class Pads(InFolder):
    def setUp(self):
        super().setUp()
        self.secret, self.seed = amplify.extract(shake("key", 8 * 3_000_000), leak=200,
                                                 reply_share="10%")
        self.alice = amplify.Pad.create("alice.pad", self.secret, self.seed, role="first")
        self.bob = amplify.Pad.create("bob.pad", self.secret, bytes(self.seed), role="second")

    def test_a_message_is_the_plaintext_plus_the_pad(self):
        plaintext = shake("plaintext", 8000)
        message = self.alice.encrypt(plaintext)
        start = int.from_bytes(message[36:44], "big") + 16
        self.assertEqual(bytes(c ^ k for c, k in zip(message[52:-16], self.secret[start:])),
                         plaintext)

    def test_all_sizes_both_ways(self):
        for size in *range(0, 100, 7), 47, 48, 49, 32_769, 70_001:
            for armor in False, True:
                with self.subTest(size=size, armor=armor):
                    text = shake(f"text {size}", 8 * size)
                    self.assertSame(self.bob.decrypt(self.alice.encrypt(text, armor=armor)), text)
                    self.assertSame(self.alice.decrypt(self.bob.encrypt(text, armor=armor)), text)

    @unittest.skipIf(sys.platform == "win32", "it needs a limit on the size of files")
    def test_a_pad_that_cannot_be_zeroed_loses_no_message(self):
        import resource
        self.bob.decrypt(self.alice.encrypt(bytes(2000)))
        limits = resource.getrlimit(resource.RLIMIT_FSIZE)
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))  # enough for the state
        self.addCleanup(resource.setrlimit, resource.RLIMIT_FSIZE, limits)
        with self.assertWarns(amplify.Caution) as warned:
            text = self.bob.decrypt(self.alice.encrypt(b"only copy"))
        self.assertEqual((warned.warning.kind, text), ("unzeroed", b"only copy"))

    def test_a_second_unread_message_is_told_of(self):
        mail = b"".join(self.alice.encrypt(text, armor=True) for text in (b"one", b"two"))
        with self.assertWarns(amplify.Caution) as warned:
            self.assertEqual(self.bob.decrypt(mail), b"one")
        self.assertEqual((warned.warning.kind, self.bob.decrypt(mail)), ("more-armor", b"two"))

    def test_with_the_command(self):
        text = shake("text", 8 * 1_100_003)
        Path("text").write_bytes(text)
        self.command("encrypt", "--pad=alice.pad", "text", "-o", "one.otp")
        self.bob.decrypt_file("one.otp", "one")
        self.assertSame(Path("one").read_bytes(), text)
        self.assertEqual(stat.S_IMODE(Path("one").stat().st_mode), 0o600)
        self.alice.encrypt_file("text", "two.otp", armor=True)
        self.command("decrypt", "--pad=bob.pad", "two.otp", "-o", "two")
        self.assertSame(Path("two").read_bytes(), text)

    def test_a_pad_from_the_command_opens_ours(self):
        Path("key.bin").write_bytes(shake("key", 8 * 3_000_000))
        Path("key.seed").write_bytes(bytes(self.seed))
        self.command("--key=key.bin", "--leak=200", "--seed=key.seed")
        message = self.alice.encrypt(b"noon", armor=True).decode()
        self.assertEqual(amplify.Pad("key.pad").decrypt(message), b"noon")

    def test_tags(self):
        data = shake("data", 8 * 300_001)
        before = self.alice.status().send_left_bytes
        tag = self.alice.tag(data)
        self.assertEqual(before - self.alice.status().send_left_bytes, 16)
        changed_tag = flipped(tag, [8 * len(tag) - 1])
        for wrong in (flipped(data, [5]), tag), (data, changed_tag), (data, b""):
            with self.assertRaises(amplify.Forged):
                self.bob.verify(*wrong)
        self.bob.verify(data, tag)
        with self.assertRaises(amplify.Replayed):
            self.bob.verify(data, tag)

    def test_a_pad_vouches_for_a_seed_in_memory(self):
        key = shake("next key", 2000)
        pad, seed = amplify.extract(key, leak=200, auth_pad=self.alice)
        self.assertEqual(amplify.derive(key, bytes(seed), leak=200, auth_pad=self.bob), pad)
        with self.assertRaises(amplify.Forged):
            amplify.derive(key, amplify.extract(key, leak=200)[1], leak=200, auth_pad=self.bob)

    def test_a_second_party_takes_a_seed_as_bytes(self):
        key = shake("another key", 2000)
        pad, seed = amplify.extract(key, leak=200)
        amplify.second_party(key, leak=200, pad="pad", seed=bytes(seed), ledger="ledger",
                             fingerprint=seed.fingerprint)
        self.assertEqual(Path("pad").read_bytes(), pad)

    def test_status(self):
        before = self.alice.status()
        self.alice.encrypt(bytes(100))
        after = self.alice.status()
        self.assertEqual(before.send_left_bytes - after.send_left_bytes, 112 + 16)
        self.assertEqual((after.role, after.pad_bytes), ("first", len(self.secret)))
        self.assertEqual(after.pad_id, self.bob.status().pad_id)

    def test_a_failure_spends_nothing(self):
        before = self.alice.status()
        with self.assertRaises(amplify.PadExhausted):
            self.alice.encrypt(bytes(3_000_000))
        with self.assertRaises(amplify.InvalidInput):
            self.alice.encrypt("text")
        with self.assertRaises(amplify.InvalidInput):
            self.alice.encrypt_file("alice.pad", "out")
        self.assertEqual(self.alice.status(), before)

        message = self.alice.encrypt(b"noon")
        Path("message").write_bytes(message)
        with self.assertRaises(amplify.Forged):
            self.bob.decrypt(flipped(message, [8 * 52]))
        with self.assertRaises(amplify.FileExists):
            self.bob.decrypt_file("message", "alice.pad")
        self.assertEqual(self.bob.decrypt(message), b"noon")
        with self.assertRaises(amplify.Replayed):
            self.bob.decrypt(message)

    def test_a_lost_state_file(self):
        Path("bob.pad.state").unlink()
        with self.assertRaises(amplify.BadPadState):
            amplify.Pad("bob.pad")

    def test_no_second_copy_that_sends(self):
        for seed in self.seed, bytes(self.seed), pickle.loads(pickle.dumps(self.seed)):
            for role in "first", "second":
                with self.assertRaises(amplify.InvalidInput):
                    amplify.Pad.create("copy.pad", self.secret, seed, role=role)
        copy = amplify.Pad.create("copy.pad", self.secret, self.seed, role="first",
                                  receive_only=True)
        with self.assertRaises(amplify.Error):
            copy.encrypt(b"noon")
        self.assertEqual(copy.decrypt(self.bob.encrypt(b"noon")), b"noon")

    def test_another_seed_does_not_hide_a_second_copy(self):
        _, other = amplify.extract(shake("key", 8 * 3_000_000), leak=200)
        for seed in other, None:
            with self.assertRaisesRegex(amplify.InvalidInput, "saved as the first"):
                amplify.Pad.create("copy.pad", self.secret, seed, role="first")

    def test_no_second_copy_of_a_party_s_pad(self):
        key = shake("a party's key", 2000)
        Path("first.bin").write_bytes(key)
        Path("second.bin").write_bytes(key)
        made = amplify.first_party("first.bin", leak=200, pad="first", seed="seed")
        secret = Path("first").read_bytes()
        with self.assertRaisesRegex(amplify.InvalidInput, "saved as the first"):
            amplify.Pad.create("copy.pad", secret, None, role="first")
        amplify.second_party("second.bin", leak=200, pad="second", seed="seed",
                             fingerprint=made.fingerprint)
        with self.assertRaisesRegex(amplify.InvalidInput, "saved as the second"):
            amplify.Pad.create("copy.pad", secret, None, role="second")

    def test_a_party_s_second_copy_only_receives(self):
        key = shake("a key that is used twice", 4000)
        secret, seed = amplify.extract(key, leak=200, reply_share="50%")
        alice = amplify.Pad.create("first", secret, seed, role="first")
        amplify.Pad.create("second", secret, bytes(seed), role="second")
        Path("seed").write_bytes(bytes(seed))
        Path("key.bin").write_bytes(key)
        with self.assertWarnsRegex(amplify.Caution, "only receive"):
            made = amplify.second_party("key.bin", leak=200, pad="copy", seed="seed",
                                        fingerprint=seed.fingerprint)
        self.assertTrue(made.receive_only)
        with self.assertRaises(amplify.PadExhausted):
            amplify.Pad("copy").encrypt(b"noon")
        self.assertEqual(amplify.Pad("copy").decrypt(alice.encrypt(b"noon")), b"noon")

    def test_one_of_many_threads_saves_a_pad(self):
        secret, seed = amplify.extract(shake("key", 2000), leak=200)
        with self.assertRaisesRegex(amplify.InvalidInput, "After derive"):
            amplify.Pad.create("pad", secret, bytes(seed), role="first")
        with self.assertRaises(amplify.FileExists):
            amplify.Pad.create("bob.pad", secret, seed, role="first")
        with ThreadPoolExecutor(4) as pool:
            saves = [pool.submit(amplify.Pad.create, f"{i}.pad", secret, seed, role="first")
                     for i in range(4)]
        self.assertEqual([save.exception() for save in saves].count(None), 1)

    def test_a_pad_must_fit_its_seed_file(self):
        with self.assertRaisesRegex(amplify.InvalidInput, "its seed file makes"):
            amplify.Pad.create("short.pad", self.secret[1:], self.seed, role="second")

    def test_threads_never_share_bytes(self):
        with ThreadPoolExecutor(4) as pool:
            messages = list(pool.map(self.alice.encrypt, [bytes(16)] * 20))
        self.assertEqual(len({message[52:-16] for message in messages}), 20)
