// Package mersenne computes modulo Mersenne primes in constant time, which math/big cannot promise.
// Integers are words, least significant first.
package mersenne

import (
	"math/bits"

	"github.com/privamp/privamp/internal/engine/bitstring"
)

// Exponents lists the first q for which 2^q - 1 is a prime, up to the first above a million.
var Exponents = []int{
	2, 3, 5, 7, 13, 17, 19, 31, 61, 89, 107, 127, 521, 607, 1279, 2203, 2281, 3217, 4253, 4423, 9689,
	9941, 11213, 19937, 21701, 23209, 44497, 86243, 110503, 132049, 216091, 756839, 859433, 1257787,
}

// A Ring is the integers modulo P = 2^q - 1, with the memory for one operation at a time. Its
// integers have ⌈q/64⌉ words, and are below 2^q.
type Ring struct {
	q       int
	scratch []uint64
}

// Memory returns the number of words in a Ring.
func Memory(q int) int { return 7*((q+63)/64) + 128 }

// NewRing returns the ring for a q that is not a multiple of 64.
func NewRing(q int) *Ring { return &Ring{q, make([]uint64, Memory(q))} }

// MulAdd sets y = (a·x + b) mod P, and clears its scratch memory.
func (r *Ring) MulAdd(y, a, x, b []uint64) {
	defer clear(r.scratch)
	n, topBits := len(y), r.q%64
	product := r.scratch[:2*n]
	multiply(product, a, x, r.scratch[2*n:])
	add(product, b, 0)

	// 2^q is 1, so the upper q bits are added to the lower. The total is below 2P, and is P or more
	// exactly when adding 1 reaches 2^q.
	bitstring.ShiftDown(y, product, r.q)
	low := product[:n]
	low[n-1] &= 1<<topBits - 1
	add(y, low, 0)
	copy(low, y)
	add(low, nil, 1)
	add(y, nil, low[n-1]>>topBits)
	y[n-1] &= 1<<topBits - 1
}

// add adds y, which may be shorter, and a carry to x.
func add(x, y []uint64, carry uint64) {
	for i := range y {
		x[i], carry = bits.Add64(x[i], y[i], carry)
	}
	for i := len(y); i < len(x); i++ {
		x[i], carry = bits.Add64(x[i], 0, carry)
	}
}

// negateIf takes x to its two's complement if negative is 1.
func negateIf(x []uint64, negative uint64) {
	for i := range x {
		x[i] ^= -negative
	}
	add(x, nil, negative)
}

// difference sets d = |x - y|, where y may be shorter, and returns 1 if y is the greater.
func difference(d, x, y []uint64) (negative uint64) {
	copied := copy(d, y)
	clear(d[copied:])
	for i := range d {
		d[i], negative = bits.Sub64(x[i], d[i], negative)
	}
	negateIf(d, negative)
	return negative
}

// multiply sets z = x·y for factors of equal length, by Karatsuba's method.
func multiply(z, x, y, scratch []uint64) {
	if len(x) < 24 {
		clear(z)
		for i, factor := range x {
			var carry uint64
			row := z[i:][:len(y)]
			for j := range row {
				hi, lo := bits.Mul64(factor, y[j])
				lo, c1 := bits.Add64(lo, row[j], 0)
				hi, _ = bits.Add64(hi, 0, c1)
				lo, c2 := bits.Add64(lo, carry, 0)
				carry, _ = bits.Add64(hi, 0, c2)
				row[j] = lo
			}
			z[i+len(y)] = carry
		}
		return
	}
	// x₀y₁ + x₁y₀ = x₀y₀ + x₁y₁ - (x₀ - x₁)(y₀ - y₁), which is computed modulo 2^(64·(2h+1)).
	h := (len(x) + 1) / 2
	dx, dy := scratch[:h], scratch[h:2*h]
	middle, rest := scratch[2*h:4*h+1], scratch[4*h+1:]
	opposite := difference(dx, x[:h], x[h:]) ^ difference(dy, y[:h], y[h:])
	multiply(z[:2*h], x[:h], y[:h], rest)
	multiply(z[2*h:], x[h:], y[h:], rest)
	multiply(middle[:2*h], dx, dy, rest)
	middle[2*h] = 0
	negateIf(middle, 1^opposite)
	add(middle, z[:2*h], 0)
	add(middle, z[2*h:], 0)
	add(z[h:], middle, 0)
}
