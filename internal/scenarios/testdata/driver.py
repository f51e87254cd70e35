"""Makes one call of the Python package, prints its results as JSON, and exits with its status.

    driver.py first|second|extract|derive|budget|stream NAME=VALUE...

key, key_data, pad and seed name files. The rest are keywords.
"""

import dataclasses
import json
import sys
import warnings
from pathlib import Path

import amplify

STATUSES = {
    amplify.InvalidInput: 2,
    amplify.CheckFailed: 3,
    amplify.NotEnoughEntropy: 4,
    amplify.ImplausibleKey: 4,
}


def parse(name, value):
    if name in ("discard_earlier", "unauthenticated"):
        return True
    if name in ("fingerprint", "block", "earlier"):
        return value
    try:
        return json.loads(value)
    except ValueError:
        return value


def fields(result):
    return {**dataclasses.asdict(result), **dataclasses.asdict(result.budget)}


def run(call, key=None, key_data=None, pad=None, seed=None, **terms):
    if key_data is not None:
        key = Path(key_data).read_bytes()
    if call == "first":
        return fields(amplify.first_party(key, pad=pad, seed=seed, **terms))
    if call == "second":
        return fields(amplify.second_party(key, pad=pad, seed=seed, **terms))
    if call == "extract":
        output, drawn = amplify.extract(key, **terms)
        Path(pad).write_bytes(output)
        Path(seed).write_bytes(bytes(drawn))
        return {"fingerprint": drawn.fingerprint, "earlier": drawn.earlier,
                **dataclasses.asdict(drawn.budget)}
    if call == "derive":
        results = []
        Path(pad).write_bytes(amplify.derive(key, Path(seed), report=results.append, **terms))
        return fields(results[0])
    if call == "stream":
        with amplify.Stream(seed=Path(seed).read_bytes(), **terms) as stream:
            Path(pad).write_bytes(stream.write(key))
        return {**dataclasses.asdict(stream.budget), **dataclasses.asdict(stream.totals)}
    return dataclasses.asdict(amplify.budget(**terms))


def main(call, *words):
    pairs = (word.split("=", 1) for word in words)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", amplify.Caution)
        try:
            report = run(call, **{name: parse(name, value) for name, value in pairs})
        except tuple(STATUSES) as error:
            print(error, file=sys.stderr)
            return next(status for kind, status in STATUSES.items() if isinstance(error, kind))
    issued = [warning.message.kind for warning in caught]
    if list(report.setdefault("warning_kinds", issued)) != issued:
        return f"the result has the warnings {report['warning_kinds']}, and {issued} were issued"
    print(json.dumps(report))
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
