"""Computes syndromes.json again from the description in docs/reference/formats.md. It needs NumPy.

    python3 syndrome.py < syndromes.json
"""

import hashlib
import json
import sys

import numpy as np

LONG = [(450, 90, 8, 140, 24, 50), (350, 90, 7, 140, 24, 85), (230, 85, 7, 150, 24, 110),
        (180, 85, 7, 190, 24, 120), (125, 85, 8, 200, 24, 115), (105, 85, 8, 210, 24, 120),
        (70, 85, 8, 230, 24, 130), (40, 85, 8, 230, 22, 150), (6, 45, 6, 400, 18, 240),
        (0, 30, 5, 700, 12, 250)]
SHORT = [(450, 70, 4, 200, 12, 150), (0, 50, 4, 200, 12, 220)]
LOWER_TERMS = [0x11, 0x9, 0x5, 0x53, 0x1b, 0x2b, 0x3, 0x2d, 0x9, 0x81, 0x27, 0x9, 0x5, 0x3]
MASK = 2**64 - 1


class Draws:
    def __init__(self, seed):
        self.state = seed

    def below(self, n):
        self.state = z = (self.state + 0x9e3779b97f4a7c15) & MASK
        z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9 & MASK
        z = (z ^ z >> 27) * 0x94d049bb133111eb & MASK
        return (z ^ z >> 31) * n >> 64


def ldpc_edges(columns, rows, draws):
    table = SHORT if columns < 256 else LONG
    profile = next(p for p in table if 1000 * rows // columns >= p[0])
    _, percent, mid, mid_share, high, high_share = profile
    if columns < 2048:
        percent = min(percent, 75)
    first_high = columns - columns * high_share // 1000
    first_mid = first_high - columns * mid_share // 1000
    chain, most = min(rows * percent // 100, first_mid), min(rows // 2, 6 + rows // 7)
    deck, taken, edges = 2 * list(range(chain + 1, rows)), set(), []
    for column in range(columns):
        own = [(column, 0), (column + 1, 0)] if column < chain else []
        degree = 3 if column < first_mid else min(most, mid if column < first_high else high)
        while column >= chain and len(own) < degree:
            start, used = draws.below(len(deck)), [row for row, _ in own]
            places = ((start + i) % len(deck) for i in range(len(deck)))
            at = next((i for i in places if deck[i] not in used), None)
            if at is None:
                deck += range(rows)
                continue
            row, deck[at] = deck[at], deck[-1]
            deck.pop()
            start = draws.below(32)
            shifts = ((start + i) % 32 for i in range(32))
            free = (s for s in shifts if all((row, r, (s - t) % 32) not in taken for r, t in own))
            own.append((row, next(free, start)))
        if rows <= 512:
            taken |= {(r, q, (s - t) % 32) for r, s in own for q, t in own}
        edges += [(column, row, shift) for row, shift in own]
    return edges


def generator(length, mends):
    m = length.bit_length()
    modulus, order = 1 << m | LOWER_TERMS[m - 9], 2**m - 1

    def times(a, b):
        product = 0
        for i in range(m):
            product ^= a * (b >> i & 1)
            a = a << 1 ^ modulus * (a >> (m - 1))
        return product

    g = [1]
    for exponent in {(j << i) % order for j in range(1, 2 * mends + 1) for i in range(m)}:
        root = 1
        for bit in bin(exponent)[2:]:
            root = times(times(root, root), 1 + int(bit))
        g = [a ^ times(root, b) for a, b in zip([0] + g, g + [0])]
    return sum(c << i for i, c in enumerate(g))


def remainder(words, g):
    degree = g.bit_length() - 1
    table = []
    for byte in range(256):
        r = byte << degree
        for i in range(7, -1, -1):
            r ^= (g << i) * (r >> (degree + i) & 1)
        table.append(r)
    r = 0
    for byte in words.astype("<u4").tobytes()[::-1]:
        r = r << 8 ^ byte << degree
        r = r & (2**degree - 1) ^ table[r >> degree]
    return r.to_bytes((degree + 7) // 8, "little")


def syndrome(n, rows, mends, seed):
    frames = max(1, n >> 20) if n < 2**25 else n // (3 << 19)
    length = (-(-n // frames) + 63) // 64 * 64
    columns, groups, draws = length // 32, (frames + 15) // 16, Draws(seed)
    key = np.unpackbits(np.frombuffer(hashlib.shake_128(b"key").digest((n + 7) // 8), np.uint8))[:n]
    key = np.concatenate([key, np.zeros(frames * length - n, np.uint8)])
    order, turns = list(range(columns)), []
    for i in range(columns):
        j = draws.below(i + 1)
        order[i], order[j] = order[j], order[i]
        turns.append(draws.below(65536))
    turns, shifts = np.array(turns), np.array([draws.below(columns) for _ in range(32)])
    lane = np.arange(32)[:, None]
    cells = (np.arange(columns) + shifts[:, None]) % columns
    edges = np.array(ldpc_edges(columns, rows, draws)) if 0 < rows < columns else None
    g, out = generator(length, mends), b""
    for group in range(groups):
        first = group * frames // groups
        count = (group + 1) * frames // groups - first
        bits = key[first * length:(first + count) * length].reshape(32, columns, count)
        for frame in range(count):
            lanes = bits[lane, cells, (frame + turns + turns[cells]) % count].astype("i8")
            words = np.zeros(columns, np.int64)
            words[order] = (lanes << (lane + turns // 2048) % 32).sum(axis=0)
            checks = words[:rows].copy()
            if edges is not None:
                checks[:] = 0
                word, shift = words[edges[:, 0]], edges[:, 2]
                rotated = (word >> shift | word << (32 - shift)) & 0xffffffff
                np.bitwise_xor.at(checks, edges[:, 1], rotated)
            out += checks.astype("<u4").tobytes() + (remainder(words, g) if mends else b"")
    return out


cases = json.load(sys.stdin)
for case in cases:
    answer = syndrome(case["KeyBits"], case["Rows"], case["Mends"], case["Seed"])
    case["SHA256"] = hashlib.sha256(answer).hexdigest()
print("[\n" + ",\n".join("  " + json.dumps(case) for case in cases) + "\n]")
