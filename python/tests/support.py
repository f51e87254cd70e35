"""What the tests share. .ci/bindings builds what they need and runs them.

AMPLIFY_LIBRARY names the library, AMPLIFY_COMMAND the command and AMPLIFY_C_EXAMPLES the folder of
the C examples' programs.
"""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
import warnings
from pathlib import Path

import numpy as np

import amplify

ROOT = Path(__file__).resolve().parents[2]


def shake(label, bits):
    data = bytearray(hashlib.shake_128(label.encode()).digest((bits + 7) // 8))
    if bits % 8:
        data[-1] &= 0xff00 >> bits % 8
    return bytes(data)


def bits_of(data, count=None):
    return np.unpackbits(np.frombuffer(data, np.uint8), count=count)


def flipped(key, positions):
    bits = bits_of(key)
    bits[positions] ^= 1
    return np.packbits(bits).tobytes()


def modified_toeplitz(x, s, m):
    """The definition in families.md, on arrays of bits, with the matrix product by an FFT."""
    columns = len(x) - m
    diagonals = np.concatenate([s[m:], s[:m]])  # T[i][j] is diagonals[i - j + columns - 1]
    size = 1 << (len(x) + columns).bit_length()
    product = np.fft.irfft(np.fft.rfft(diagonals, size) * np.fft.rfft(x[:columns], size), size)
    sums = np.rint(product[columns - 1:columns - 1 + m]).astype(np.int64)
    return ((sums + x[columns:]) % 2).astype(np.uint8)


def flags(terms):
    """The command's flags for these keywords."""
    return [f"--{name.replace('_', '-')}={value}" for name, value in terms.items()]


class InFolder(unittest.TestCase):
    """Runs in a folder of its own, and fails on a warning that it does not expect."""

    def setUp(self):
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.folder)
        filters = warnings.catch_warnings()
        filters.__enter__()
        self.addCleanup(filters.__exit__)
        warnings.simplefilter("error", amplify.Caution)

    def run_program(self, *words, status=0, **environment):
        done = subprocess.run([str(word) for word in words], text=True, capture_output=True,
                              env={**os.environ, **environment}, timeout=120)
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stderr if status else done.stdout

    def command(self, *words, **options):
        return self.run_program(os.environ["AMPLIFY_COMMAND"], *words, **options)

    def report(self, *words):
        return json.loads(self.command(*words, "--json"))

    def example(self, name, *words, **options):
        return self.run_program(Path(os.environ["AMPLIFY_C_EXAMPLES"], name), *words, **options)

    def python(self, code, **options):
        options.setdefault("PYTHONPATH", str(ROOT / "python"))
        return self.run_program(sys.executable, "-c", code, **options)

    def assertSame(self, got, want):
        """assertEqual, without its slow and long account of the difference."""
        self.assertTrue(bytes(got) == bytes(want), f"{len(got)} and {len(want)} items differ")
