package gf2

import "math/bits"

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
