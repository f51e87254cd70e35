package gf2

import (
	"slices"
	"strconv"
	"strings"

	"github.com/privamp/privamp/internal/engine/poly"
)

// A Poly is a polynomial in x. It never changes. The zero value is the zero polynomial.
type Poly struct {
	words poly.Words // the last is not zero
}

// NewPoly returns the sum of x^e over the exponents: NewPoly(2, 0) is x² + 1.
func NewPoly(exponents ...int) Poly {
	for _, e := range exponents {
		checkSize(e)
	}
	return Poly{poly.Sum(exponents...)}
}

// PolyFromVector returns the polynomial in which bit i of v is the coefficient of x^i.
func PolyFromVector(v Vector) Poly { return Poly{slices.Clone(v.words.Trim())} }

// Vector returns the Degree() + 1 coefficients, lowest first.
func (p Poly) Vector() Vector { return Vector{slices.Clone(p.words), p.Degree() + 1} }

// Degree returns the degree, which is -1 for zero.
func (p Poly) Degree() int { return p.words.Degree() }

// Equal reports whether p and q are the same polynomial.
func (p Poly) Equal(q Poly) bool { return slices.Equal(p.words, q.words) }

// String returns a form such as "x^8 + x + 1".
func (p Poly) String() string {
	var terms []string
	for e := p.Degree(); e >= 0; e-- {
		if p.words[e/64]>>(e%64)&1 == 1 {
			terms = append(terms, monomial(e))
		}
	}
	if terms == nil {
		return "0"
	}
	return strings.Join(terms, " + ")
}

func monomial(exponent int) string {
	switch exponent {
	case 0:
		return "1"
	case 1:
		return "x"
	}
	return "x^" + strconv.Itoa(exponent)
}

// Add returns p + q.
func (p Poly) Add(q Poly) Poly {
	sum := p.words.Slice(0, 64*max(len(p.words), len(q.words)))
	sum.AddShifted(q.words, 0)
	return Poly{sum.Trim()}
}

// Mul returns p·q, in time close to linear.
func (p Poly) Mul(q Poly) Poly { return Poly{poly.Mul(p.words, q.words).Trim()} }

// DivMod returns the quotient and the remainder of p by q, in time close to linear.
func (p Poly) DivMod(q Poly) (quotient, remainder Poly, err error) {
	if len(q.words) == 0 {
		return Poly{}, Poly{}, ErrDivideByZero
	}
	quotient.words, remainder.words = poly.DivMod(p.words, q.words)
	return quotient, remainder, nil
}

// GCD returns the greatest common divisor of p and q, in quadratic time.
func (p Poly) GCD(q Poly) Poly { return Poly{poly.GCD(p.words, q.words)} }

// Irreducible reports whether p has positive degree, and no factor of lower positive degree. It
// takes as many squarings modulo p as p's degree.
func (p Poly) Irreducible() bool { return poly.Irreducible(p.words) }
