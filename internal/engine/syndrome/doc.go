// Package syndrome corrects the differences between two keys from one message: the first key's syndrome.
//
// The syndrome S is linear over GF(2). If the first party has x and the second has y = x + e, then
//
//	S(x) + S(y) = S(e).                                                       (1)
//
// The second party decodes only that sum. So its time and addresses depend on the errors e, and never on the key.
//
// docs/reference/formats.md states how a [Shape] and a seed determine S. That is frozen; [Choose] is free to improve.
//
// # Groups, frames, columns and rows
//
// A frame is the N bits that are decoded together, by one thread. A key below 2^21 bits is one frame, and a longer
// one has frames of 2^20 bits or somewhat more (shape.go). A group is a stretch of the key, of K ≤ 16 frames. Only
// one group is in memory at a time. Its bits are dealt out among its frames, so that errors in bursts or with a
// period look independent (frame.go and gather.go):
//
//	          ┌─────────────────────┬─────────────────────┬───┐
//	key       │       group 0       │       group 1       │0 0│   zeros fill up the last group
//	          └──────────┬──────────┴─────────────────────┴───┘
//	                     │ cut into 32 lanes, each of C = N/32 cells of K bits
//	          ┌─────┬────▼┬─────┬─────┬─────┐
//	lane 0    │     │  *  │     │     │     │   a column takes one cell (*) of each lane,
//	lane 1    │     │     │     │  *  │     │   and the lanes are shifted against each other
//	 ...      │ ... │     │     │     │     │
//	lane 31   │  *  │     │     │     │     │
//	          └─────┴────┬┴─────┴─────┴─────┘
//	                     │ each of the K frames takes one bit of each cell
//	          ┌──────────▼┬──────────┬─────┬────────────┐
//	frame     │ column 0  │ column 1 │ ... │ column C-1 │   32 bits each, in a drawn order
//	          └─────┬─────┴──────────┴─────┴──────┬─────┘
//	                │ LDPC code                   │ BCH code, also of all the columns
//	          ┌─────▼─┬─────┬─────────┬───────────▼─────┐
//	syndrome  │ row 0 │ ... │ row R-1 │    remainder    │   32 bits for each row
//	          └───────┴─────┴─────────┴─────────────────┘
//
// The key's syndrome is those of its frames, in order. All frames have the same two codes.
//
// # Two codes
//
// The LDPC code of R = [Shape.Rows] rows needs little more than the entropy of the errors, but can leave a few bits
// wrong. The BCH code finds up to T = [Shape.Mends] errors for certain, but costs about log2(N) bits for each. So
// the LDPC decoder sweeps until few checks are unmet, and gives a guess g. By linearity,
//
//	remainder(e) + remainder(g) = remainder(e + g),                           (2)
//
// from which the BCH code finds the mistakes e + g, if there are at most T. The mended guess is accepted only if
// it has both the rows and the remainder of (1) (framecode.go). With too many errors, another string can have them
// too, so the caller must confirm the key.
//
// Choose takes the shortest of three shapes: both codes; the BCH code alone, with R = 0, for few errors; and the
// frame itself, with R = C, for a short key with many.
//
// # How many rows
//
// Let a frame hold n bits of the key, each wrong with the probability Q. Their entropy is n·h(Q). Each further
// error adds b = log2((1-Q)/Q) bits to the description of e, whose length thus has the standard deviation
// σ = b·√(n·Q·(1-Q)). For a key of F frames, ldpcBits gives the rows
//
//	f(Q)·(n·h(Q) + z·σ) + tail + weakness + misfit   bits,                    (3)
//
//	z = √(4.6² + 3·ln F).                                                     (4)
//
// A normal variable exceeds 3.09 deviations once in 1000 times, and about √(3.09² + 2·ln F) once in 1000·F times.
// Suppose that the bits which a frame needs are normal, with the deviation s·f·σ, where the spread s is 1 if only
// the number of errors matters. Then in (4), 4.6 allows for s up to 1.49, and 3 for s up to 1.22.
//
// # Fitting the constants again
//
// The constants of choose.go affect the syndrome's length and how often correction fails, but not secrecy: the
// budget counts the length that was sent. The measurements that they were fitted to are not in the repository.
// These two commands make new ones, for any KEYBITS,RATE,RUNS, and docs/reference/reconciliation.md has some results:
//
//	go run ./tools/failures -least 1e6,0.02,30                 the rows that a frame needs
//	go run ./tools/failures -rows 95 -mends 5 16384,0.02,1e4   how often one shape fails
//
// The first gives the mean and the deviation of the rows, the f and the spread s that follow, and the margin: how
// many deviations the choice lies above the mean. Fit in this order, since each step relies on the earlier ones:
//
//  1. mendsFor gives T. With a long key and the chosen rows, raise -mends from 0 until failures stop falling.
//     The term rows/320 is for the runs of errors that stay in a long chain, so fit it at high rates. Such
//     failures are rare, and take thousands of runs to see.
//  2. efficiencies gives f(Q), linear in log Q between its points. Take f from -least at 10^6 bits. That is for a
//     decoder that may use all of maxSweeps; lower maxSweeps during the fit to trade length for speed. The table
//     need not be smooth, because the profile changes with the rate.
//  3. In (4), 4.6 must be at least 3.09·s, and 3 at least 2·s², for the spread s of long frames.
//  4. tail, weakness and misfit make up what short frames lack. From -least at 1000 to 10^5 bits, take
//     32·(mean + 3.09·deviation), and subtract the first term of (3). Fit tail = 1.06·b² to the rest where few
//     errors are expected, since their number has a longer tail than a normal variable. Then fit weakness, a
//     function of n, at Q = 2%. Last, fit misfit, which grows with |Q - 2%|, at the other rates.
//  5. usefulRows is the fewest rows that Choose gives an LDPC code. Find keys for which (3) gives about so many,
//     force that number with -rows and -mends, and take the fewest at which at most 1 key in 1000 fails.
//  6. Count the failures without any flag, over the whole range of lengths and rates. Only this step tests the
//     promise of Choose: the others assume a normal tail. No failure in 3000 runs shows it with 95% confidence.
//
// The 4e-4 of mostErrors needs no fit. It is the share of keys that may fail with the BCH code alone, for which
// the binomial distribution is exact, and any value up to 1e-3 keeps the promise.
//
// The limits in code.go, such as maxSweeps, decide when the decoder gives up. Lower ones make a failure quicker,
// and are too low once they raise the mean that -least gives.
package syndrome
