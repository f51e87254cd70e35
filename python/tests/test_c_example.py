"""The C example for both parties, against the command."""

from pathlib import Path

from support import InFolder, flipped, shake


class Parties(InFolder):
    def test_with_the_command_at_all_sizes(self):
        for size in 250, 32_769, 2_000_003:
            with self.subTest(size):
                for name in "ab":
                    Path(f"{name}{size}").write_bytes(shake(f"key {name}", 8 * size))

                fingerprint = self.example("parties", "first", f"a{size}", 200, "seed", "pad")
                self.command("--key", f"a{size}", "--leak=200", "--seed=seed", "-o", f"a{size}.pad",
                             "--fingerprint", fingerprint.strip())
                self.check_and_remove("pad", f"a{size}.pad")

                report = self.report("--key", f"b{size}", "--leak=200", "--seed-out=seed")
                self.example("parties", "second", f"b{size}", 200, "seed", "pad",
                             report["fingerprint"])
                self.check_and_remove(f"b{size}.pad", "pad")

    def check_and_remove(self, first, second):
        self.assertSame(Path(first).read_bytes(), Path(second).read_bytes())
        Path("text").write_text("noon")
        self.command("encrypt", "--pad", first, "text", "-o", "message")
        self.assertEqual(self.command("decrypt", "--pad", second, "message"), "noon")
        for name in "seed", "pad", "pad.state", "message":
            Path(name).unlink()

    def test_keys_that_differ(self):
        Path("a").write_bytes(shake("key", 2000))
        Path("b").write_bytes(flipped(shake("key", 2000), [5]))
        fingerprint = self.example("parties", "first", "a", 200, "seed", "a.pad").strip()
        error = self.example("parties", "second", "b", 200, "seed", "b.pad", fingerprint, status=3)
        self.assertIn("keys-differ", error)
        self.assertFalse(Path("b.pad").exists())
