package afft

import (
	"slices"

	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/system/work"
)

// The change of basis on 2^k coefficients takes the largest power of two b < k, and expands the
// polynomial in powers of x^(2^b) + x. That leaves a table with rows of 2^b coefficients. Its
// columns and its rows are then converted in the same way, in either order.
//
// At the top b is 16, and the work is done wherever its XORs are widest and its data nearest:
//
//	the expansion into rows of 2^16 bits               here, in sweeps and then depth first
//	each row's expansion and its columns (b = 8)       here, while the row is in the L1 cache
//	the columns of the table of rows                   in the tiles of the encoding
//	each 2^8 coefficients                              in the leaves, where a coefficient is a vector

const (
	rowLog   = 16
	rowWords = 1 << rowLog / 64

	l1Words = 1 << 12 // what fits in any L1 cache

	// From this half on, the gap of a pass of the top expansion is whole words.
	wordGapHalf = 64 * rowWords
)

// These change the order of the work, and never its result.
var (
	l2Words = 1 << 16 // what fits in most L2 caches

	// A sweep has 2^passes + 1 lines in the cache at once, which compete for the same sets.
	maxFusedPasses = 4
)

// ShrinkBlocks makes transforms of 2^25 bits take the paths that those of 2^31 bits take otherwise,
// until restore is called. It is for tests, and no transform may exist at either time.
func ShrinkBlocks() (restore func()) {
	words, passes := l2Words, maxFusedPasses
	l2Words, maxFusedPasses = 1<<12, 1
	return func() { l2Words, maxFusedPasses = words, passes }
}

// Shares of the time of one transform, for progress reports.
const expandWeight, encodeWeight, butterflyWeight = 0.25, 0.25, 0.5

// inOrder runs step(0) to step(n-1), or the other way round if the direction is transposed.
func inOrder(d kernel.Direction, n int, step func(i int)) {
	for i := range n {
		if d == kernel.Transposed {
			i = n - 1 - i
		}
		step(i)
	}
}

// expand does the top expansion of a side's rows, and the work inside each row. It reads the rows
// from source as it first comes to them, unless that is nil.
func (t *Transform) expand(job *work.Job, s *side, rows []uint64, source bitstring.Source) {
	x := rows[:s.rows*rowWords]
	if source != nil {
		clear(rows[len(x):s.extent()])
	}
	size := 1 << ceilLog(len(x))
	node := min(size, wordGapHalf)
	passes := ceilLog(size / node)
	sweeps := ceilDiv(passes, maxFusedPasses)
	inOrder(s.direction, sweeps+1, func(i int) {
		if i < sweeps {
			done, next := passes*i/sweeps, passes*(i+1)/sweeps
			t.sweep(job, x, s.direction, size>>done, next-done, source)
		} else {
			job.Each(ceilDiv(len(x), node), expandWeight, func(_, i int) (err error) {
				own := x[i*node : min(len(x), (i+1)*node)]
				if source != nil {
					err = source.Read(own, 64*i*node)
				}
				t.expandNode(own, s.direction, node)
				return err
			})
		}
		source = nil
	})
}

// sweep does the first passes on each block of size words, in one trip through memory.
//
// A pass moves words by half - gap, and for all these passes that is a multiple of the last one's.
// In lines of that length, words move only within columns, so a task takes a strip of columns
// through every pass while it is in the cache.
func (t *Transform) sweep(job *work.Job, x []uint64, d kernel.Direction, size, passes int, source bitstring.Source) {
	distance := func(half int) int { return half - half/wordGapHalf }
	line, strip := distance(size>>passes), l2Words>>passes
	strips, lines := ceilDiv(line, strip), ceilDiv(size, line)
	job.Each(ceilDiv(len(x), size)*strips, 0, func(_, task int) error {
		start, column := task/strips*size, task%strips*strip
		block := x[start:min(len(x), start+size)]
		piece := func(i int) (from, to int) {
			return i*line + column, min(len(block), i*line+min(line, column+strip))
		}
		for i := 0; source != nil && i < lines; i++ {
			if from, to := piece(i); from < to {
				if err := source.Read(block[from:to], 64*(start+from)); err != nil {
					return err
				}
			}
		}
		inOrder(d, passes, func(pass int) {
			half := size / 2 >> pass
			inOrder(d, lines, func(i int) {
				// Only words in the upper half of a block take part, and a piece meets at most one of those.
				from, to := piece(lines - 1 - i)
				upper := from&^(2*half-1) + half
				if from, to = max(from, upper), min(to, upper+half); from >= to {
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
// holds its first rows, and the buffer goes on as far as [side.extent] says.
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
				t.tier.BitPass(x[:size], d, half, half/rowWords)
			case 1:
				t.expandNode(x[:half], d, half)
			default:
				t.expandNode(x[half:], d, half)
			}
		})
	}
}

// expandRows finishes the top expansion of a few rows, expands each of them into 256 rows of four
// words, and converts the columns of those.
func (t *Transform) expandRows(x []uint64, d kernel.Direction) {
	const smallRow = 4
	passes := ceilLog(len(x) / smallRow)
	inOrder(d, passes+1, func(i int) {
		half := len(x) / 2 >> i
		gap := half / smallRow
		if half >= rowWords {
			gap = half / rowWords
		}
		switch {
		case i == passes:
			t.convert(x, d, 8, smallRow)
		case gap >= 64:
			t.tier.Pass(x, d, half, gap/64)
		default:
			t.tier.BitPass(x, d, half, gap)
		}
	})
}

// convert changes the basis of each block of 2^k coefficients of unit words. The last block may be
// cut short.
func (t *Transform) convert(x []uint64, d kernel.Direction, k, unit int) {
	switch {
	case k <= 1:
	case k == 4:
		t.tier.Convert16(x, d, unit)
	default:
		b := 1 << (ceilLog(k) - 1)
		inOrder(d, 2, func(step int) {
			if step == 0 {
				t.convertRows(x, d, k, b, unit)
			} else {
				t.convert(x, d, k-b, unit<<b)
			}
		})
	}
}

// convertRows expands each block of 2^k coefficients into rows of 2^b, and converts the rows. It
// goes depth first until the blocks fit in the L1 cache.
func (t *Transform) convertRows(x []uint64, d kernel.Direction, k, b, unit int) {
	if step := max(unit<<k, l1Words); len(x) > step {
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
		if step == 0 {
			t.tier.Pass(x, d, unit<<(k-1), unit<<(k-1-b))
		} else {
			t.convertRows(x, d, k-1, b, unit)
		}
	})
}
