package ldpc

import (
	"math/bits"
	"slices"
)

// A Ladder is a code and all those that come from it by splitting rows. It never changes. With only its
// Base set, it has that one code.
//
// The base has R rows. Number the edges of its row order[i] from i on, in the order of their columns. Row c·R + i,
// for c ≥ 1, is of that row's family. With 2^k ≤ c < 2^(k+1), it takes the edges whose numbers are c modulo 2^(k+1).
// They come from its parent, which is the row of the same family for c - 2^k:
//
//	edge      0 1 2 3 4 5 6 7
//	c = 0     0 0 0 0 0 0 0 0     the base's row
//	c = 1     0 1 0 1 0 1 0 1     takes half of row 0
//	c = 2     0 1 2 1 0 1 2 1     takes half of row 0 again
//	c = 3     0 1 2 3 0 1 2 3     takes half of row 1
//
// So a row's word when it is made, added to its parent's, gives the parent's new word. Columns keep their degrees.
//
// The numbers must not all start at 0. The deck gives a column's edges nearly the same place in each of their rows, so
// they would all go to the same half, and the code would fall into two weaker ones.
type Ladder struct {
	Base        *Code
	order, rank []uint16 // the base's rows in the order of splitting, and each one's place in that
}

// NewLadder draws the order in which the rows of a code are split.
func NewLadder(base *Code, random *Random) *Ladder {
	l := &Ladder{Base: base, order: make([]uint16, base.Rows), rank: make([]uint16, base.Rows)}
	for i := range l.order {
		other := random.Below(i + 1)
		l.order[i] = l.order[other]
		l.order[other] = uint16(i)
	}
	for i, row := range l.order {
		l.rank[row] = uint16(i)
	}
	return l
}

// Code returns the one with so many rows, from the base's up to 65535.
func (l *Ladder) Code(rows int) *Code {
	base := l.Base.Rows
	if rows == base {
		return l.Base
	}
	modulus := 1 << bits.Len(uint(rows/base))
	holders := make([]uint16, base*modulus) // the row that has each residue of each of the base's rows
	for row, rank := range l.rank {
		own := holders[row*modulus:][:modulus]
		own[0] = uint16(row)
		for c := 1; c < modulus; c++ {
			if made := c*base + int(rank); made < rows {
				own[c] = uint16(made)
			} else {
				own[c] = own[c-modulus/2]
			}
		}
	}
	split := &Code{Columns: l.Base.Columns, Rows: rows, edges: slices.Clone(l.Base.edges)}
	numbers := slices.Clone(l.rank)
	for i, e := range split.edges {
		split.edges[i].row = holders[int(e.row)*modulus+int(numbers[e.row])&(modulus-1)]
		numbers[e.row]++
	}
	return split
}

func (l *Ladder) parent(row int) int {
	base := l.Base.Rows
	if above := row - base<<(bits.Len(uint(row/base))-1); above >= base {
		return above
	}
	return int(l.order[row%base])
}

// Fold turns the syndrome in one of the codes into the word that each row had when it was made.
func (l *Ladder) Fold(words []uint32) {
	for row := len(words) - 1; row >= l.Base.Rows; row-- {
		words[l.parent(row)] ^= words[row]
	}
}

// Unfold undoes [Ladder.Fold]. It also takes any start of Fold's result, which gives the syndrome in a shorter code.
func (l *Ladder) Unfold(words []uint32) {
	for row := l.Base.Rows; row < len(words); row++ {
		words[l.parent(row)] ^= words[row]
	}
}
