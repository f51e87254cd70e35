"""Runs the examples of a page in Windows' Python, and is the first party for the key given."""

import os
import pathlib
import re
import sys

import amplify

page, key = map(pathlib.Path, sys.argv[1:])
blocks = re.findall("```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
blocks = [block for block in blocks if "import numpy" not in block]  # which this Python lacks
assert blocks and sys.platform == "win32"
os.mkdir("examples")
os.chdir("examples")
exec("\n".join(blocks), {})
os.chdir("..")

pad, seed = amplify.extract(key.read_bytes(), leak=200)
amplify.Pad.create("pythön.pad", pad, seed, role="first")
pathlib.Path("python.seed").write_bytes(bytes(seed))
try:
    amplify.derive(key.read_bytes(), seed, leak=300, fingerprint=seed.fingerprint)
except amplify.NotEnoughEntropy:
    sys.exit(0)
sys.exit("a seed file that asks for too much was accepted")
