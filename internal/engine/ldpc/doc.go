// Package ldpc builds a low-density parity-check code from a seed, and finds sparse errors e from their syndrome:
//
//	s = H·e   over GF(2).
//
// docs/reference/formats.md states the construction of H, which is frozen. The decoder is free to improve. The time and
// addresses of [Code.AddSyndrome] depend only on the code, and those of a [Decoder] on the errors too.
//
// # Columns, rows and edges
//
// H is made of blocks of 32×32 bits, each zero or a rotated identity. A column is a word of 32 bits of e, and a
// row is a word of 32 checks of s. A block that is not zero is an edge, which joins a column to a row with a shift:
//
//	bit i of s[row] = Σ bit (i + shift) mod 32 of e[column]   over the row's edges.     (1)
//
// So an edge costs one rotation and one XOR, and the 32 checks of a row fill the lanes of a vector.
//
// The degree of a column is its number of edges. Columns of high degree hear from many checks, and are the first
// that the decoder gets right. They then help to settle the others. A profile (profile.go) gives the shares of
// four kinds of column. In this sketch of H, a number is the shift of an edge:
//
//	          chain          degree 3        mid       high
//	       ┌─────────────┬───────────────┬─────────┬────────┐   ┌──────┐
//	row 0  │ 0           │  7      19    │  2      │ 11   5 │   │ s[0] │
//	row 1  │ 0  0        │     4       8 │     30  │  6  21 │   │ s[1] │
//	row 2  │    0  0     │ 25       1    │ 14      │     17 │ = │ s[2] │
//	row 3  │       0  0  │    12      23 │      9  │ 28     │   │ s[3] │
//	row 4  │          0  │  3  16        │ 27  18  │  0  13 │   │ s[4] │
//	row 5  │             │         22 10 │ 20   6  │ 15  29 │   │ s[5] │
//	       └─────────────┴───────────────┴─────────┴────────┘   └──────┘
//	        e[0] e[1] ...                            e[C-1]
//
// The columns of degree 2 form a chain, so that they close no cycle among themselves. Such a cycle would be an
// error that no check sees. A run of errors along one lane of the chain still upsets only the two checks at its
// ends. The decoder can miss it, which is one reason why package syndrome adds a BCH code.
//
// The other edges take their rows from a deck, which gets every row once more when it runs out. The rows thus
// have nearly equal degrees. If columns j and k both join rows r and q, and
//
//	shift(j, r) - shift(j, q) = shift(k, r) - shift(k, q)   mod 32,                     (2)
//
// then pairs of their bits share two checks. In that cycle of four edges, a belief soon returns as evidence for
// itself. Up to maxCheckedRows, [New] avoids (2) wherever some shift does.
//
// # Decoding
//
// A bit's belief is the logarithm of the odds that it is right. [Decoder.Start] sets it to log((1-Q)/Q) for a rate
// Q of errors. [Decoder.Sweep] visits the rows in order. Each check keeps its last message m to each of its bits,
// and for a check with the parity p:
//
//	x[b]      ← belief[b] - m[b]                             what the other checks say  (3)
//	m[b]      ← (-1)^p · 2·atanh(Π tanh(x[a]/2)) over a ≠ b  what this check says       (4)
//	belief[b] ← x[b] + m[b]                                                             (5)
//
// The next row already sees (5), which is what makes the decoder layered. [kernel.Tier.UpdateChecks] approximates
// (4), with the same result in every tier. [Decoder.Errors] gives the bits whose beliefs are negative. They are a
// guess, so the caller decides when to stop and compares the guess with the syndrome.
//
// An edge reads its column's 32 beliefs at its own rotation, and writes them back as it read them. An edge of a
// [Schedule] therefore holds only the difference between its shift and that of the column's previous edge.
//
// Columns whose bits have all become certain are left out of later sweeps (rest.go).
//
// # Longer syndromes
//
// A [Ladder] lengthens a syndrome that has already been sent, by splitting rows (split.go). [Stack] puts rows that
// were sent before the code was chosen on top of it (stack.go). Package adaptive uses both.
//
// # Fitting the profiles again
//
// The profiles, the limits on the chain and on the degrees, and maxCheckedRows are all part of the format. Another
// value gives another syndrome from the same seed file, so it needs a new version of the format.
//
// The search that gave the profiles is not in the repository. To compare a candidate with a present profile:
//
//  1. Pick a key length and a rate for which 1000·rows/columns lies within the profile's range. Use 10^6 bits for
//     profiles, fewer than 8192 for shortProfiles, and from 8192 to below 65536 for shortChainPercent.
//  2. Run "go run ./tools/failures -least -seed 1 1e6,0.02,20" with that length and rate. It gives the mean of the
//     rows that a frame needs, and their standard deviation.
//  3. Change one number of the profile, and run it again. The same seed gives the same errors. Keep the change if
//     the mean falls by more than chance explains, and go on to the next number.
//  4. Run the command without -least, with thousands of runs, and compare speed and failures. A longer chain can
//     lower the mean and still cause rare failures.
//
// A profile starts, in its field from, where it needs fewer rows than the one below it. After any change, fit the
// constants of package syndrome again.
package ldpc
