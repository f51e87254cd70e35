package poly

import "math/bits"

// A Modulus reduces by a public polynomial of degree k ≥ 1.
type Modulus struct {
	k       int
	f       Words
	terms   []int // the exponents below k, if they are few and at most k/2
	inverse Words // otherwise ⌊x^2k / f⌋
}

// NewModulus prepares f, which must not change afterwards.
func NewModulus(f Words) *Modulus {
	m := &Modulus{k: f.Degree(), f: f.Trim()}
	for i, word := range f.Slice(0, m.k) {
		for ; word != 0 && len(m.terms) <= 4; word &= word - 1 {
			m.terms = append(m.terms, 64*i+bits.TrailingZeros64(word))
		}
	}
	if n := len(m.terms); n > 4 || n > 0 && m.terms[n-1] > m.k/2 {
		m.inverse, _ = DivMod(Sum(2*m.k), f)
	}
	return m
}

// Reduce returns a mod f in the first ⌈k/64⌉ words of a, and zeroes the others. a has twice as
// many, and a degree below 2k - 1.
func (m *Modulus) Reduce(a Words) Words {
	high := a.Slice(m.k, m.k)
	defer clear(high)
	if m.inverse != nil {
		// Barrett's estimate of the quotient is exact for polynomials.
		scaled := Mul(high, m.inverse)
		scaled.Read(high, m.k)
		multiple := Mul(high, m.f)
		a.AddShifted(multiple, 0)
		clear(scaled)
		clear(multiple)
		return a.Truncate(m.k)
	}
	// x^k is the sum of the lower terms, and each fold halves the excess degree.
	for range 2 {
		a.Truncate(m.k)
		for _, e := range m.terms {
			a.AddShifted(high, e)
		}
		a.Read(high, m.k)
	}
	return a.Truncate(m.k)
}

// Sparsest returns the exponents, falling, of the irreducible x^k + x^a + 1 with the least a, or else of
// x^k + x^a + x^b + x^c + 1 with the least a, then b, then c. It returns nil if there is none.
func Sparsest(k int) []int {
	if k == 1 {
		return []int{1, 0}
	}
	// A trinomial is irreducible together with its mirror image, and never if 8 divides k (Swan).
	for a := 1; a <= k/2 && k%8 != 0; a++ {
		if Irreducible(Sum(k, a, 0)) {
			return []int{k, a, 0}
		}
	}
	for a := 3; a < k; a++ {
		for b := 2; b < a; b++ {
			for c := 1; c < b; c++ {
				if Irreducible(Sum(k, a, b, c, 0)) {
					return []int{k, a, b, c, 0}
				}
			}
		}
	}
	return nil
}
