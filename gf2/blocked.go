package gf2

import (
	"math/bits"
	"slices"

	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/system/memory"
)

// A form says how far elimination goes.
type form int

const (
	echelon        form = iota // zeros below each leading one
	reducedEchelon             // zeros above it too
)

// An elimination works through a matrix in panels of 64 columns, so that nearly all its work is
// matrix products. Before each panel, the columns on its left are in echelon form, with one leading
// one in each row above top, and only zeros from there down:
//
//	        done   panel   rest
//	      ┌──────┬───────┬──────┐
//	      │  U   │   *   │  *   │
//	top → ├──────┼───────┼──────┤
//	      │  0   │   P   │  Q   │   at most 64 rows, whose words P are a basis of those from top down
//	      │  0   │   A   │  C   │
//	      └──────┴───────┴──────┘
//
// Let T be the 64×64 matrix for which row j of T·P is the row of P's reduced echelon form that leads
// in column j, or zero if none does. A word in the span of P is the sum of the rows of T·P that its own
// bits pick, so A = A·T·P. Adding A·T·[P Q] to [A C] therefore clears A. The nonzero rows of T·[P Q] then
// replace [P Q], and top moves past them.
//
// The leading columns depend only on the span of the rows, and not on which rows are chosen for P.
type elimination struct {
	*stripMatrix
	tier    kernel.Tier
	top     int
	picks   []uint64 // the panel's word of each row
	reduced []uint64 // one strip of T·[P Q]
	scratch []uint64
}

// eliminate brings the first cols columns of s to that form, and returns the column of each row's
// leading one. Any further columns must start on a word.
func (s *stripMatrix) eliminate(tier kernel.Tier, cols int, f form) (pivots []int) {
	e := elimination{
		stripMatrix: s,
		tier:        tier,
		picks:       make([]uint64, s.height),
		reduced:     memory.Words(64 * stripWords),
		scratch:     memory.Words(kernel.MatrixScratch(s.height)),
	}
	pivots = make([]int, 0, min(s.rows, cols))
	for w := 0; w < bitstring.Words(cols) && e.top < s.rows; w++ {
		var b basis
		e.findBasis(&b, w, min(64, cols-64*w))
		if b.size == 0 {
			continue
		}
		e.clearPanel(&b, w, f)
		for rest := b.leading; rest != 0; rest &= rest - 1 {
			pivots = append(pivots, 64*w+bits.TrailingZeros64(rest))
		}
		e.top += b.size
	}
	return pivots
}

// findBasis fills b from panel w, which has that many columns, and moves the rows of P up to top.
func (e *elimination) findBasis(b *basis, w, cols int) {
	for i := e.top; i < e.rows && b.size < cols; i++ {
		if b.insert(*e.word(i, w)) {
			e.swap(w/stripWords, e.top+b.size-1, i)
		}
	}
}

// clearPanel zeroes the leading columns of panel w in the other rows that the form asks for, and
// reduces the rows of P.
func (e *elimination) clearPanel(b *basis, w int, f form) {
	// The kernel takes rows in eights. Those that must not change pick nothing.
	first, end := e.top&^7, (e.rows+7)&^7
	if f == reducedEchelon {
		first = 0
	}
	for i := first; i < end; i++ {
		e.picks[i] = *e.word(i, w) & b.leading
	}
	clear(e.picks[e.top:][:b.size])
	if f == echelon {
		clear(e.picks[first:e.top])
	}

	t, a := newFactor(b.sums[:]), newFactor(e.picks[first:end])
	for k := w / stripWords; k < len(e.strips); k++ {
		if !slices.ContainsFunc(e.block(k, e.top, b.size), func(word uint64) bool { return word != 0 }) {
			continue
		}
		clear(e.reduced)
		e.mulAdd(e.reduced, t, e.block(k, e.top, 64))
		e.mulAdd(e.block(k, first, end-first), a, e.reduced)
		for i, rest := e.top, b.leading; rest != 0; i, rest = i+1, rest&(rest-1) {
			*e.row(k, i) = stripRow(e.reduced[stripWords*bits.TrailingZeros64(rest):])
		}
	}
}

// A factor is a matrix of 64 columns that multiplies one strip after another.
type factor struct {
	rows   []uint64
	sparse bool // it has so few ones that adding a row for each is faster than the kernel
}

func newFactor(rows []uint64) factor {
	spare := len(rows) + 64
	for i := 0; i < len(rows) && spare >= 0; i++ {
		spare -= bits.OnesCount64(rows[i])
	}
	return factor{rows: rows, sparse: spare >= 0}
}

// mulAdd adds a·src to dst, which are blocks of a strip.
func (e *elimination) mulAdd(dst []uint64, a factor, src []uint64) {
	if !a.sparse {
		e.tier.MulAdd(dst, a.rows, src, len(a.rows), 1, stripWords, e.scratch)
		return
	}
	for i, picks := range a.rows {
		for ; picks != 0; picks &= picks - 1 {
			j := bits.TrailingZeros64(picks)
			e.tier.Xor(dst[i*stripWords:][:stripWords], src[j*stripWords:][:stripWords])
		}
	}
}

func (m Matrix) rankBlocked(tier kernel.Tier) int {
	return len(m.inStrips(m.cols).eliminate(tier, m.cols, echelon))
}

func (m Matrix) solveBlocked(tier kernel.Tier, y Vector) (Vector, error) {
	both := m.inStrips(m.cols + 1)
	for i := range m.rows {
		both.addBit(i, m.cols, y.Bit(i))
	}
	pivots := both.eliminate(tier, m.cols+1, echelon)
	if slices.Contains(pivots, m.cols) {
		return Vector{}, ErrNoSolution
	}
	// [m y]·(x, 1) = 0. From the last row up, each row settles the variable in which it leads.
	x := NewVector(64 * stripWords * len(both.strips))
	x.SetBit(m.cols, 1)
	for i, j := range slices.Backward(pivots) {
		x.SetBit(j, both.dot(j/64/stripWords, i, x.words))
	}
	return x.Slice(0, m.cols), nil
}

func (m Matrix) inverseBlocked(tier kernel.Tier) (Matrix, error) {
	n, stride := m.rows, m.stride()
	both := m.inStrips(64*stride + n)
	for i := range n {
		both.addBit(i, 64*stride+i, 1)
	}
	rank := len(both.eliminate(tier, n, reducedEchelon))
	if rank < n {
		return Matrix{}, singular(rank, n)
	}
	inverse := NewMatrix(n, n)
	for i := range n {
		row := inverse.row(i)
		for w := range row {
			row[w] = *both.word(i, stride+w)
		}
	}
	return inverse, nil
}
