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

	for k := w / stripWords; k < e.strips; k++ {
		if !slices.ContainsFunc(e.block(k, e.top, b.size), func(word uint64) bool { return word != 0 }) {
			continue
		}
		clear(e.reduced)
		e.mulAdd(e.reduced, b.sums[:], e.block(k, e.top, 64))
		e.mulAdd(e.block(k, first, end-first), e.picks[first:end], e.reduced)
		for i, rest := e.top, b.leading; rest != 0; i, rest = i+1, rest&(rest-1) {
			*e.row(k, i) = stripRow(e.reduced[stripWords*bits.TrailingZeros64(rest):])
		}
	}
}

// mulAdd adds to each row of dst the rows of src, 64 in all, that its word of picks has a bit for.
func (e *elimination) mulAdd(dst, picks, src []uint64) {
	e.tier.MulAdd(dst, picks, src, len(picks), 1, stripWords, e.scratch)
}

// A basis is the reduced echelon form of the independent words P that it has taken.
type basis struct {
	size    int
	leading uint64     // the columns in which a row has its first one
	rows    [64]uint64 // T·P: row j leads in column j, and is zero in the other leading columns
	sums    [64]uint64 // T: bit i of row j says whether rows[j] includes the ith word taken
}

// insert takes a word and reports true, unless the word is in the span of those taken before.
func (b *basis) insert(word uint64) bool {
	sum := uint64(1) << b.size
	for rest := word & b.leading; rest != 0; rest &= rest - 1 {
		j := bits.TrailingZeros64(rest) & 63
		word ^= b.rows[j]
		sum ^= b.sums[j]
	}
	if word == 0 {
		return false
	}
	lead := bits.TrailingZeros64(word) & 63
	for j := range lead { // later rows are zero in this column
		has := -(b.rows[j] >> lead & 1)
		b.rows[j] ^= word & has
		b.sums[j] ^= sum & has
	}
	b.rows[lead], b.sums[lead] = word, sum
	b.leading |= 1 << lead
	b.size++
	return true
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
	x := NewVector(64 * stripWords * both.strips)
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
