// Package field is arithmetic in the finite fields GF(2^k), on the CPU's carry-less multiplier.
//
// [GF64] and [GF128] are plain values that never allocate. A [Field] has any degree. In all of them
// an element is a polynomial over GF(2), and its bit i is the coefficient of x^i.
//
// No branch and no address depends on an element, other than on the verdict of a comparison or of
// Inverse's check for zero. A modulus is public, and so is the length of an exponent.
package field

import (
	"errors"
	"fmt"
	"math/big"
	"math/bits"
	"slices"

	"github.com/privamp/privamp/gf2"
	"github.com/privamp/privamp/internal/engine/poly"
)

var (
	// ErrReducible reports a modulus that does not give a field.
	ErrReducible = errors.New("field: the modulus is not irreducible")
	// ErrZero reports an attempt to invert zero.
	ErrZero = errors.New("field: zero has no inverse")
)

// A Field is the polynomials modulo an irreducible one. Make one with [New] or [WithModulus]. It never
// changes, and may be shared among goroutines.
type Field struct {
	modulus gf2.Poly
	reducer *poly.Modulus
}

// New returns GF(2^k) for k ≥ 1. Its modulus is the irreducible trinomial x^k + x^a + 1 with the least
// a, or else the pentanomial x^k + x^a + x^b + x^c + 1 with the least a, then b, then c, as in the
// usual tables. The search is quick up to a few thousand bits, and grows as k³.
func New(k int) (*Field, error) {
	if k < 1 {
		return nil, fmt.Errorf("field: the degree is %d, and must be at least 1", k)
	}
	if exponents := poly.Sparsest(k); exponents != nil {
		modulus := gf2.NewPoly(exponents...)
		return &Field{modulus, poly.NewModulus(modulus.Vector().Words())}, nil
	}
	return nil, fmt.Errorf("field: no polynomial of degree %d with up to five terms is irreducible; use WithModulus", k)
}

// WithModulus returns the field with this modulus, or [ErrReducible].
func WithModulus(modulus gf2.Poly) (*Field, error) {
	if !modulus.Irreducible() {
		return nil, ErrReducible
	}
	return &Field{modulus, poly.NewModulus(modulus.Vector().Words())}, nil
}

// Degree returns k.
func (f *Field) Degree() int { return f.modulus.Degree() }

// Modulus returns the field's modulus.
func (f *Field) Modulus() gf2.Poly { return f.modulus }

// An Element belongs to one [Field], and never changes. The zero value belongs to none. To use it, or
// to combine elements under different moduli, is a programming error, and panics.
type Element struct {
	field *Field
	words poly.Words
}

// Zero returns the field's 0.
func (f *Field) Zero() Element { return Element{f, poly.Words{}.Slice(0, f.Degree())} }

// One returns the field's 1.
func (f *Field) One() Element { return Element{f, poly.Words{1}.Slice(0, f.Degree())} }

// Element returns the element with these k coefficients.
func (f *Field) Element(v gf2.Vector) (Element, error) {
	if v.Len() != f.Degree() {
		return Element{}, fmt.Errorf("%w: an element of GF(2^%d) cannot have %d bits",
			gf2.ErrDimension, f.Degree(), v.Len())
	}
	return Element{f, v.Words()}, nil
}

// Vector returns a's k coefficients.
func (a Element) Vector() gf2.Vector {
	v, _ := gf2.VectorFromWords(a.words, a.field.Degree()) // the length is right
	return v
}

// String returns a as a polynomial. It is not constant-time.
func (a Element) String() string { return gf2.PolyFromVector(a.Vector()).String() }

func (a Element) check(b Element) {
	if a.field == nil || b.field == nil || a.field != b.field && !a.field.modulus.Equal(b.field.modulus) {
		panic("field: the elements do not belong to the same field")
	}
}

// Equal reports whether a = b.
func (a Element) Equal(b Element) bool {
	a.check(b)
	return a.Vector().Equal(b.Vector())
}

// Add returns a + b.
func (a Element) Add(b Element) Element {
	a.check(b)
	sum := a.words.Slice(0, a.field.Degree())
	sum.AddShifted(b.words, 0)
	return Element{a.field, sum}
}

// Mul returns a·b.
func (a Element) Mul(b Element) Element {
	a.check(b)
	return Element{a.field, a.field.reducer.Reduce(poly.Mul(a.words, b.words))}
}

// Square returns a².
func (a Element) Square() Element {
	return Element{a.field, a.field.reducer.Reduce(poly.Square(a.words))}
}

// Inverse returns 1/a, or [ErrZero].
func (a Element) Inverse() (Element, error) {
	if a.Equal(a.field.Zero()) {
		return a, ErrZero
	}
	return invert(a, a.field.Degree()), nil
}

// Pow returns a^e, where 0^0 is 1. For a negative e, zero gives [ErrZero].
func (a Element) Pow(e *big.Int) (Element, error) {
	if e.Sign() < 0 {
		inverse, err := a.Inverse()
		if err != nil {
			return a, err
		}
		a = inverse
	}
	power := a.field.One()
	for _, word := range slices.Backward(e.Bits()) {
		power = raise(power, a, uint64(word), bits.UintSize)
	}
	return power, nil
}

// Eval returns the value at a of the polynomial with these coefficients, lowest first.
func (a Element) Eval(coefficients []Element) Element {
	sum := a.field.Zero()
	for _, c := range slices.Backward(coefficients) {
		sum = sum.Mul(a).Add(c)
	}
	return sum
}

func (a Element) and(mask uint64) Element {
	masked := a.field.Zero()
	for i, word := range a.words {
		masked.words[i] = word & mask
	}
	return masked
}
