package trevisan

import (
	"math/big"
	"slices"
)

// A design gives each output bit its own 2l positions in the seed, which overlap little with any other's.
//
// The basic design has q² positions, for the least prime q ≥ 2l. Row j is the graph of the polynomial P over
// GF(q) whose coefficients are the digits of j: the positions P(a)·q + a. The block design lays several of
// those side by side, for runs of rows that get shorter by a factor of 1 - 1/r, with r = 2e.
type design struct {
	q      int
	starts []int // the first row of each block
}

func newDesign(s Shape) design {
	q := 2 * s.FieldBits
	for !big.NewInt(int64(q)).ProbablyPrime(0) { // exact below 2^64
		q++
	}
	if s.Basic {
		return design{q, []int{0}}
	}
	return design{q, blockStarts(s.OutBits, q)}
}

func (d design) seedBits() int64 { return int64(len(d.starts)) * int64(d.q) * int64(d.q) }

// blockStarts returns max(0, ⌈(m - r)·(1 - (1 - 1/r)^b)⌉) for b from 0 to B, where B ≥ 1 is the least with
// (m - r)·(1 - 1/r)^B ≤ q - r. It needs q > r. Its arithmetic is in integers, and so the same everywhere.
func blockStarts(m, q int) []int {
	const fractionBits = 256
	fixed := func(n int) *big.Int { return new(big.Int).Lsh(big.NewInt(int64(n)), fractionBits) }
	r := new(big.Int)
	for i, term := int64(1), fixed(2); term.Sign() > 0; i++ { // 2e = Σ 2/i!
		r.Add(r, term)
		term.Quo(term, big.NewInt(i))
	}
	total := new(big.Int).Sub(fixed(m), r)
	limit := new(big.Int).Sub(fixed(q), r)
	rLess1 := new(big.Int).Sub(r, fixed(1))

	starts := []int{0}
	for rest := new(big.Int).Set(total); len(starts) == 1 || rest.Cmp(limit) > 0; {
		rest.Quo(rest.Mul(rest, rLess1), r)
		negated := new(big.Int).Sub(rest, total)
		start := -negated.Rsh(negated, fractionBits).Int64() // Rsh rounds down
		starts = append(starts, int(max(0, start)))
	}
	return starts
}

// row fills positions with the first of a row's.
func (d design) row(i int, positions []int) {
	next, _ := slices.BinarySearch(d.starts, i+1)
	block, q := next-1, d.q
	var buffer [32]uint32
	digits := buffer[:0]
	for j := i - d.starts[block]; j > 0; j /= q {
		digits = append(digits, uint32(j%q))
	}
	for a := range positions {
		var value uint32
		for k := len(digits) - 1; k >= 0; k-- {
			value = (value*uint32(a) + digits[k]) % uint32(q)
		}
		positions[a] = (block*q+int(value))*q + a
	}
}
