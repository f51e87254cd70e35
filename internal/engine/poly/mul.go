// Package poly computes with polynomials over GF(2) that are held as words, lowest power first.
// Unless a function says otherwise, its time and addresses depend on the lengths alone.
package poly

import (
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/kernel"
)

// Words is a polynomial as a [bitstring.Source].
type Words []uint64

// Read fills dst with the coefficients from offset on. It never fails.
func (w Words) Read(dst []uint64, offset int) error {
	bitstring.ShiftDown(dst, w, offset)
	return nil
}

// Slice returns the n coefficients from offset on, which may lie outside w.
func (w Words) Slice(offset, n int) Words {
	s := make(Words, bitstring.Words(n))
	w.Read(s, offset)
	return s.Truncate(n)
}

// Truncate zeroes the coefficients from n on, and returns the words that hold the others.
func (w Words) Truncate(n int) Words {
	used := min(len(w), bitstring.Words(n))
	clear(w[used:])
	if n < 64*used {
		w[used-1] &= 1<<(n%64) - 1
	}
	return w[:used]
}

// Reversed returns the first n coefficients in the opposite order.
func (w Words) Reversed(n int) Words {
	r := make(Words, bitstring.Words(n))
	w.Read(r, n-64*len(r))
	kernel.Default().Reverse(r)
	return r
}

// AddShifted adds src·x^shift to w, and drops the terms that do not fit in w.
func (w Words) AddShifted(src Words, shift int) {
	w = w[min(len(w), shift/64):]
	var carry uint64
	for i, word := range src[:min(len(src), len(w))] {
		w[i] ^= word<<(shift&63) | carry
		carry = word >> 1 >> (63 - shift&63)
	}
	if len(src) < len(w) {
		w[len(src)] ^= carry
	}
}

// Mul returns a·b, in len(a) + len(b) words.
func Mul(a, b Words) Words {
	if len(a) > len(b) {
		a, b = b, a
	}
	tier, n := kernel.Default(), len(a)+len(b)
	switch {
	case len(a)*len(b) <= 16:
		c := make(Words, n)
		for i := range a {
			for j := range b {
				hi, lo := tier.Clmul(a[i], b[j])
				c[i+j] ^= lo
				c[i+j+1] ^= hi
			}
		}
		return c
	case len(a) <= 128:
		// The whole product is the middle of the product with b between zeros.
		x, y := (len(a)+7)&^7, (n+7)&^7
		c, padded := make(Words, y), make(Words, 2*x+y)
		defer clear(padded)
		copy(padded, a)
		copy(padded[2*x:], b)
		tier.MiddleProduct(c, padded[:x], padded[x:])
		return c[:n]
	}
	return Toeplitz(&bitstring.Window{Of: b, Start: 1 - 64*len(a), Len: 64 * n}, a, 64*len(a), 64*n)
}

// Square returns a², which has a's coefficients at the even powers.
func Square(a Words) Words {
	c, tier := make(Words, 2*len(a)), kernel.Default()
	for i, word := range a {
		c[2*i+1], c[2*i] = tier.Clmul(word, word)
	}
	return c
}
