package afft

import (
	"slices"

	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/system/work"
)

// To convert 2^k coefficients, take the largest power of two b < k, and expand the polynomial in
// powers of s_b, which by (2) is x^(2^b) + x:
//
//	f = Σ f_j(x)·s_b(x)^j,   where each f_j has 2^b coefficients.
//
// The f_j are the rows of a table. Each row is a polynomial in x, and each column a polynomial in
// s_b. By (3), converting all rows and all columns in the same way, in either order, converts f.
//
// The expansion is a sequence of passes. A pass divides each block of 2·half coefficients by a power
// of s_b that also has two terms, x^half + x^gap with gap = half/2^b. It leaves the remainder in the
// lower half and the quotient in the upper half. The next pass does the same to both halves:
//
//	┌────── lower half ──────┬────── upper half ──────┐
//	│                        │■■■■■■■■■■■■■■■■■■■■■■■■│   is added, from the top down,
//	│     ■■■■■■■■■■■■■■■■■■■│■■■■■                   │   to the coefficients half - gap below
//	└────────────────────────┴────────────────────────┘
//	├ gap ┤
//
// At the top level b is 16. Each part of the work is done where its XORs are widest and its data is
// already in a cache:
//
//	the expansion into rows of 2^16 bits               here, in sweeps and then depth first
//	each row's expansion and its columns (b = 8)       here, while the row is in the L1 cache
//	the columns of the table of rows                   in the tiles of the encoding
//	each 2^8 coefficients                              in the leaves, where a coefficient is a vector

const (
	rowLog   = 16
	rowWords = 1 << rowLog / 64

	postponedLog = 8 // each 2^8 coefficients are converted in the leaves

	l1Words = 1 << 12 // fits in any L1 cache

	// wordGapHalf is the smallest half, in words, for which a pass of the top expansion has a gap of
	// whole words.
	wordGapHalf = 64 * rowWords
)

// These change the order of the work, but never its result.
var (
	l2Words = 1 << 16 // fits in most L2 caches

	// A sweep has 2^passes + 1 lines in the cache at once, which compete for the same sets.
	maxFusedPasses = 4
)

// Shares of the time of one transform, for progress reports.
const expandWeight, encodeWeight, butterflyWeight = 0.25, 0.25, 0.5

// inOrder runs step(0) to step(n-1), or the reverse if the direction is [kernel.Transposed]. This lets
// each function list its steps once, in the forward order.
func inOrder(d kernel.Direction, n int, step func(i int)) {
	for i := range n {
		if d == kernel.Transposed {
			i = n - 1 - i
		}
		step(i)
	}
}

// expand does the top expansion of a side's rows, and the work inside each row. Unless source is nil,
// the first step reads the rows from it piece by piece, which saves a trip through memory.
func (t *Transform) expand(job *work.Job, s *side, rows []uint64, source bitstring.Source) {
	x := rows[:s.rows*rowWords]
	if source != nil {
		clear(rows[len(x):s.extent()])
	}

	// Passes whose gap is whole words are divided evenly among the sweeps. They leave independent
	// blocks of node words, each of which is one task.
	size := 1 << ceilLog(len(x))
	node := min(size, wordGapHalf)
	passes := ceilLog(size / node)
	sweeps := ceilDiv(passes, maxFusedPasses)

	// If those are fewer than the threads, each further pass is a step that doubles them.
	splits := 0
	for node>>splits > l1Words && ceilDiv(len(x), node>>splits) < len(t.threads) {
		splits++
	}

	inOrder(s.direction, sweeps+splits+1, func(i int) {
		switch {
		case i < sweeps:
			done, next := passes*i/sweeps, passes*(i+1)/sweeps
			t.sweep(job, x, s.direction, size>>done, next-done, source)
		case i < sweeps+splits:
			size := node >> (i - sweeps)
			eachBlock(job, x, size, 0, source, func(own []uint64) { t.topPass(own, s.direction, size) })
		default:
			size := node >> splits
			eachBlock(job, x, size, expandWeight, source, func(own []uint64) { t.expandNode(own, s.direction, size) })
		}
		source = nil // only the first step reads
	})
}

// eachBlock is the step that calls f for each block of size words, after reading it unless source is nil.
func eachBlock(job *work.Job, x []uint64, size int, weight float64, source bitstring.Source, f func([]uint64)) {
	job.Each(ceilDiv(len(x), size), weight, func(_, i int) (err error) {
		own := x[i*size : min(len(x), (i+1)*size)]
		if source != nil {
			err = source.Read(own, 64*i*size)
		}
		f(own)
		return err
	})
}

// topPass is the first pass of [Transform.expandNode]. If the upper half is unused, it can be skipped.
func (t *Transform) topPass(x []uint64, d kernel.Direction, size int) {
	if half := size / 2; len(x) > half {
		t.tier.BitPass(x[:size], d, half, half/rowWords)
	}
}

// sweep does the first passes on each block of size words, in one trip through memory.
//
// A pass moves words by half - gap, and for all these passes that is a multiple of the last one's.
// Cut into lines of that length (not the lines of a [side]), a block's words move only within
// columns. So a task takes one strip of columns through every pass while it is in the cache, and
// no two tasks touch the same word.
func (t *Transform) sweep(job *work.Job, x []uint64, d kernel.Direction, size, passes int, source bitstring.Source) {
	distance := func(half int) int { return half - half/wordGapHalf }
	line := distance(size >> passes)
	lines := ceilDiv(size, line)
	strip := l2Words >> passes
	strips := ceilDiv(line, strip)
	job.Each(ceilDiv(len(x), size)*strips, 0, func(_, task int) error {
		start, column := task/strips*size, task%strips*strip
		block := x[start:min(len(x), start+size)]

		// piece returns this task's part of line i. It is empty past the end of the block.
		piece := func(i int) (from, to int) {
			return i*line + column, min(len(block), i*line+min(line, column+strip))
		}
		for i := 0; source != nil && i < lines; i++ {
			from, to := piece(i)
			if from >= to {
				continue
			}
			if err := source.Read(block[from:to], 64*(start+from)); err != nil {
				return err
			}
		}
		inOrder(d, passes, func(pass int) {
			half := size / 2 >> pass
			inOrder(d, lines, func(i int) {
				// Division runs from the top line down. Only words in an upper half take part, and
				// a piece is shorter than half, so it meets at most one upper half.
				from, to := piece(lines - 1 - i)
				upper := from&^(2*half-1) + half
				from, to = max(from, upper), min(to, upper+half)
				if from >= to {
					return
				}
				dst, src := block[from-distance(half):to-distance(half)], block[from:to]
				if d != kernel.Forward {
					dst, src = src, dst
				}
				t.tier.Xor(dst, src)
			})
		})
		return nil
	})
}

// expandNode finishes the expansion of a block of size words, whose gaps are less than a word. x
// holds the rows of the block that are in use. A pass on bits needs the whole block, so it reslices x
// into the padding that [side.extent] reserves.
func (t *Transform) expandNode(x []uint64, d kernel.Direction, size int) {
	half := size / 2
	switch {
	case len(x) == size && size <= l1Words:
		t.expandRows(x, d)
	case len(x) <= half:
		t.expandNode(x, d, half)
	default:
		inOrder(d, 3, func(step int) {
			switch step {
			case 0:
				t.topPass(x, d, size)
			case 1:
				t.expandNode(x[:half], d, half)
			default:
				t.expandNode(x[half:], d, half)
			}
		})
	}
}

// expandRows finishes the top expansion of a few rows, expands each of them into 256 small rows of
// 256 bits, and converts the columns of those. The small rows themselves are converted in the leaves.
func (t *Transform) expandRows(x []uint64, d kernel.Direction) {
	const smallRow = 4 // words
	passes := ceilLog(len(x) / rowWords)
	inOrder(d, passes+4, func(i int) {
		// half is in words. The gap is 64·half/2^b bits, with b = 16 above a row and 8 inside it.
		switch half := len(x) / 2 >> i; {
		case i < passes:
			t.tier.BitPass(x, d, half, half/rowWords)
		case i < passes+2:
			t.tier.Pass(x, d, half, half/(64*smallRow))
		case i == passes+2:
			t.tier.ExpandBits(x, d)
		default:
			t.convert(x, d, 8, smallRow)
		}
	})
}

// convert changes the basis of each block of 2^k coefficients. A coefficient is unit words, so this
// converts 64·unit columns side by side. The last block may be cut short.
func (t *Transform) convert(x []uint64, d kernel.Direction, k, unit int) {
	switch {
	case k <= 1:
		// X_0 = 1 and X_1 = x, so the two bases agree.
	case k == 4:
		t.tier.Convert16(x, d, unit)
	default:
		b := 1 << (ceilLog(k) - 1)
		inOrder(d, 2, func(step int) {
			if step == 0 {
				t.convertRows(x, d, k, b, unit)
			} else {
				t.convert(x, d, k-b, unit<<b) // the columns: each row is one coefficient
			}
		})
	}
}

// convertRows expands each block of 2^k coefficients into rows of 2^b, and converts the rows. It
// goes depth first until the blocks fit in the L1 cache.
func (t *Transform) convertRows(x []uint64, d kernel.Direction, k, b, unit int) {
	if step := unit << k * max(1, l1Words/(unit<<k)); len(x) > step {
		for block := range slices.Chunk(x, step) {
			t.convertRows(block, d, k, b, unit)
		}
		return
	}
	if k == b {
		t.convert(x, d, b, unit)
		return
	}
	inOrder(d, 2, func(step int) {
		switch {
		case k == 8 && step == 0:
			t.tier.Expand256(x, d, unit)
		case k == 8:
			t.convertRows(x, d, b, b, unit)
		case step == 0:
			t.tier.Pass(x, d, unit<<(k-1), unit<<(k-1-b))
		default:
			t.convertRows(x, d, k-1, b, unit)
		}
	})
}

// convertAcrossLanes is for a short leaf, whose lanes are too short for the postponed conversion. Before
// the leaf is split, it expands each 256 words into 16 rows and converts their columns. That leaves
// only the rows, of 16 coefficients, to the lanes.
func (t *Transform) convertAcrossLanes(x []uint64, d kernel.Direction) {
	const b = postponedLog / 2
	inOrder(d, b+1, func(i int) {
		if i == b {
			t.convert(x, d, b, 1<<b)
			return
		}
		half := 1 << postponedLog / 2 >> i
		t.tier.Pass(x, d, half, half>>b)
	})
}
