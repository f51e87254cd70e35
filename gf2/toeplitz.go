package gf2

import "github.com/privamp/privamp/internal/engine/poly"

// Convolve returns the a.Len() + b.Len() - 1 bits y[k] = Σ a[j]·b[k-j], the coefficients of the
// product of two polynomials. If either is empty, so is y.
func Convolve(a, b Vector) Vector {
	if a.n == 0 || b.n == 0 {
		return Vector{}
	}
	n := a.n + b.n - 1
	return Vector{poly.Mul(a.words, b.words).Truncate(n), n}
}

// MiddleProduct returns the s.Len() - a.Len() + 1 bits y[i] = Σ a[j]·s[i+j]. They are the middle of
// the product of s with a reversed, and cost about as much as a product of the length of s.
func MiddleProduct(a, s Vector) (Vector, error) {
	if a.n == 0 || a.n > s.n {
		return Vector{}, mismatch("a middle product with %d bits needs from 1 to that many, not %d", s.n, a.n)
	}
	m := s.n - a.n + 1
	reversed := a.words.Reversed(a.n)
	defer clear(reversed)
	return Vector{poly.Toeplitz(s.words, reversed, a.n, m), m}, nil
}

// A Toeplitz is a matrix that is constant along each diagonal. The zero value has no rows or columns.
type Toeplitz struct {
	rows, cols int
	diagonals  Vector
}

// NewToeplitz returns the matrix whose entry (i, j) is diagonals[i - j + cols - 1]: they run from the
// top right corner to the bottom left.
func NewToeplitz(rows, cols int, diagonals Vector) (Toeplitz, error) {
	if rows < 1 || cols < 1 || diagonals.n != rows+cols-1 {
		return Toeplitz{}, mismatch("a %d×%d Toeplitz matrix cannot have %d diagonals", rows, cols, diagonals.n)
	}
	return Toeplitz{rows, cols, diagonals.Clone()}, nil
}

// MulVector returns t·x, in time close to linear.
func (t Toeplitz) MulVector(x Vector) (Vector, error) {
	if x.n != t.cols {
		return Vector{}, mismatch("cannot multiply a %d×%d matrix by %d bits", t.rows, t.cols, x.n)
	}
	return Vector{poly.Toeplitz(t.diagonals.words, x.words, t.cols, t.rows), t.rows}, nil
}

// Matrix returns t with every entry written out.
func (t Toeplitz) Matrix() Matrix {
	m := NewMatrix(t.rows, t.cols)
	backwards := t.diagonals.words.Reversed(t.diagonals.n)
	for i := range t.rows {
		copy(m.row(i), backwards.Slice(t.rows-1-i, t.cols))
	}
	return m
}
