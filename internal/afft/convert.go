package afft

import (
	"github.com/privamp/privamp/internal/bitstring"
	"github.com/privamp/privamp/internal/kernel"
	"github.com/privamp/privamp/internal/work"
)

// The change of basis on 2^k coefficients takes the largest power of two b < k, and expands the
// polynomial in powers of x^(2^b) + x. That leaves a table with rows of 2^b coefficients. Its
// columns and its rows are then converted in the same way, in either order.
//
// At the top b is 16, and the work is done wherever its XORs are widest and its data nearest:
//
//	the expansion into rows of 2^16 bits               here, depth first
//	each row's expansion and its columns (b = 8)       here, while the row is in the L1 cache
//	the columns of the table of rows                   in the tiles of the encoding
//	each 2^8 coefficients                              in the leaves, where a coefficient is a vector

const (
	rowLog   = 16
	rowWords = 1 << rowLog / 64

	l1Words = 1 << 12 // what fits in any L1 cache
	l2Words = 1 << 16 // and in most L2 caches

	// A step is split into at least minTasks tasks where it is large, whatever the number of threads.
	minTasks = 16

	// From this half on, the gap of a pass of the top expansion is whole words.
	wordGapHalf = 64 * rowWords
)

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

// expand does the top expansion of a side's rows, and the work inside each row.
func (t *Transform) expand(job *work.Job, s *side, rows []uint64) {
	x := rows[:s.rows*rowWords]
	size := 1 << ceilLog(len(x))
	node := min(size, max(wordGapHalf, size/minTasks))
	shared := ceilLog(size / node)
	inOrder(s.direction, shared+1, func(i int) {
		if i < shared {
			t.sharedPass(job, x, s.direction, size/2>>i)
			return
		}
		job.Each(ceilDiv(len(x), node), expandWeight, func(_, i int) error {
			t.expandNode(x[i*node:min(len(x), (i+1)*node)], s.direction, node)
			return nil
		})
	})
}

// sharedPass is one pass of the top expansion, on all threads.
func (t *Transform) sharedPass(job *work.Job, x []uint64, d kernel.Direction, half int) {
	gap := half / wordGapHalf
	add := func(from, to int) {
		if to = min(to, len(x)); from >= to {
			return
		}
		low, high := x[from-half+gap:to-half+gap], x[from:to]
		if d == kernel.Forward {
			t.tier.Xor(low, high)
		} else {
			t.tier.Xor(high, low)
		}
	}
	const piece = bitstring.Piece
	blocks := ceilDiv(len(x), 2*half)
	inOrder(d, 2, func(step int) {
		if step == 0 {
			for block := range blocks {
				add((block+1)*2*half-gap, (block+1)*2*half)
			}
			return
		}
		job.Each(blocks*half/piece, 0, func(_, i int) error {
			upper := i*piece/half*2*half + half
			from := upper + i*piece%half
			add(from, min(from+piece, upper+half-gap))
			return nil
		})
	})
}

// expandNode finishes the expansion of a block of size words. x holds its first rows, and the
// buffer goes on as far as [side.extent] says.
func (t *Transform) expandNode(x []uint64, d kernel.Direction, size int) {
	half := size / 2
	switch {
	case len(x) == size && size <= l1Words:
		t.expandRows(x, d)
	case len(x) <= half:
		t.expandNode(x, d, half)
	default:
		inOrder(d, 3, func(step int) {
			switch {
			case step == 0 && half >= wordGapHalf:
				t.tier.Pass(x, d, half, half/wordGapHalf)
			case step == 0:
				t.tier.BitPass(x[:size], d, half, half/rowWords)
			case step == 1:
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
	if k <= 1 {
		return
	}
	if block := unit << k; len(x) > block && len(x) > l1Words {
		for step := max(block, l1Words); len(x) > 0; x = x[min(len(x), step):] {
			t.convert(x[:min(len(x), step)], d, k, unit)
		}
		return
	}
	if k == 4 {
		t.tier.Convert16(x, d, unit)
		return
	}
	b := 1 << (ceilLog(k) - 1)
	inOrder(d, k-b+2, func(i int) {
		switch i {
		case k - b:
			t.convert(x, d, k-b, unit<<b)
		case k - b + 1:
			t.convert(x, d, b, unit)
		default:
			t.tier.Pass(x, d, unit<<(k-1-i), unit<<(k-1-i-b))
		}
	})
}
