"""Times both parties' steps on a key of 16 MiB from Python and from Go, in turns.

Run it from the repository's root, with the Python package installed.
"""

import os
import re
import statistics
import subprocess
import tempfile
import timeit
from typing import Callable, Union

import amplify

ROUNDS = 15
CALLS = 10


def go_seconds(program: str, name: str) -> float:
    words = [program, "-test.run=-", f"-test.bench=Parties/{name}", f"-test.benchtime={CALLS}x"]
    output = subprocess.run(words, check=True, capture_output=True, text=True).stdout
    [nanoseconds] = re.findall(r"(\d+) ns/op", output)
    return int(nanoseconds) / 1e9


def compare(program: str, name: str, call: Callable[[], object]) -> None:
    go, python = [], []
    for _ in range(ROUNDS):
        go.append(go_seconds(program, name))
        python.append(timeit.timeit(call, number=CALLS) / CALLS)
    ratio = statistics.median(p / g for p, g in zip(python, go))
    print(f"{name:12} Go {1000 * statistics.median(go):4.0f} ms, "
          f"Python {1000 * statistics.median(python):4.0f} ms, {ratio:.2f}x")


def compare_parties(program: str, leak: Union[int, str]) -> None:
    key = os.urandom(16 << 20)
    _, seed = amplify.extract(key, leak=leak)
    compare(program, f"extract/{leak}", lambda: amplify.extract(key, leak=leak))
    compare(program, f"derive/{leak}",
            lambda: amplify.derive(key, bytes(seed), leak=leak, fingerprint=seed.fingerprint))


with tempfile.TemporaryDirectory() as folder:
    benchmarks = os.path.join(folder, "amplify.test")
    subprocess.run(["go", "test", "-c", "-o", benchmarks, "./amplify"], check=True)
    compare_parties(benchmarks, 200)
    compare_parties(benchmarks, "50%")
