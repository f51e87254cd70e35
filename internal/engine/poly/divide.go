package poly

import (
	"math/bits"
	"slices"

	"github.com/privamp/privamp/internal/engine/bitstring"
)

// The functions in this file branch on their arguments.

// Trim drops the zero words at the top.
func (w Words) Trim() Words {
	for len(w) > 0 && w[len(w)-1] == 0 {
		w = w[:len(w)-1]
	}
	return w
}

// Degree returns the degree, which is -1 for zero.
func (w Words) Degree() int {
	w = w.Trim()
	if len(w) == 0 {
		return -1
	}
	return 64*(len(w)-1) + bits.Len64(w[len(w)-1]) - 1
}

// Sum returns the sum of x^e over the exponents.
func Sum(exponents ...int) Words {
	degree := 0
	for _, e := range exponents {
		degree = max(degree, e)
	}
	w := make(Words, degree/64+1)
	for _, e := range exponents {
		w[e/64] ^= 1 << (e % 64)
	}
	return w.Trim()
}

// DivMod returns the quotient and the remainder of a by b, which is not zero.
func DivMod(a, b Words) (quotient, remainder Words) {
	a, b = a.Trim(), b.Trim()
	n := max(0, a.Degree()-b.Degree()+1)
	if n <= 128 {
		quotient = make(Words, bitstring.Words(n))
		remainder = reduce(slices.Clone(a), b, quotient)
		return quotient.Trim(), remainder
	}
	// Written backwards, the quotient is the start of the power series a/b.
	backwards := func(w Words) Words { return w.Slice(w.Degree()+1-n, n).Reversed(n) }
	quotient = Mul(backwards(a), reciprocal(backwards(b), n)).Reversed(n)
	remainder = Mul(quotient, b)
	remainder.AddShifted(a, 0)
	return quotient, remainder.Trim()
}

// reciprocal returns the first n terms of 1/f by Newton's method, which here takes g to f·g².
func reciprocal(f Words, n int) Words {
	if n == 1 {
		return Words{1}
	}
	return Mul(f.Slice(0, n), Square(reciprocal(f, (n+1)/2)).Truncate(n)).Truncate(n)
}

// reduce takes a to a mod b by long division, and sets the bits of quotient unless that is nil.
func reduce(a, b, quotient Words) Words {
	degree := b.Degree()
	for {
		a = a.Trim()
		shift := a.Degree() - degree
		if shift < 0 {
			return a
		}
		a.AddShifted(b, shift)
		if quotient != nil {
			quotient[shift/64] |= 1 << (shift % 64)
		}
	}
}

// GCD returns the greatest common divisor, in quadratic time.
func GCD(a, b Words) Words {
	a, b = slices.Clone(a.Trim()), slices.Clone(b.Trim())
	for len(b) > 0 {
		a, b = b, reduce(a, b, nil)
	}
	return a
}

// Irreducible reports whether f, of degree k, has no factor of lower positive degree.
//
// x^(2^i) + x is the product of the irreducible polynomials whose degree divides i. So f is
// irreducible if it divides that for i = k, and is coprime to it for each i that divides k (Rabin).
// Trying small i as well rejects most reducible polynomials early.
func Irreducible(f Words) bool {
	k := f.Degree()
	if k < 2 {
		return k == 1
	}
	m := NewModulus(f)
	power := Sum(1).Slice(0, k) // x^(2^i) mod f
	for i := 1; ; i++ {
		power = m.Reduce(Square(power))
		power[0] ^= 2
		if i == k {
			return power.Degree() < 0
		}
		if (i <= bits.Len(uint(k)) || k%i == 0) && GCD(f, power).Degree() != 0 {
			return false
		}
		power[0] ^= 2
	}
}
