package gf2

import (
	"fmt"
	"io"

	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/system/memory"
)

// MulVector returns m·x.
func (m Matrix) MulVector(x Vector) (Vector, error) {
	if x.n != m.cols {
		return Vector{}, mismatch("cannot multiply a %d×%d matrix by %d bits", m.rows, m.cols, x.n)
	}
	return m.apply(x), nil
}

func (m Matrix) apply(x Vector) Vector {
	y, tier := NewVector(m.rows), kernel.Default()
	for i := range m.rows {
		y.words[i/64] |= tier.DotWords(m.row(i), x.words) << (i % 64)
	}
	return y
}

// Mul returns m·b, on one thread.
func (m Matrix) Mul(b Matrix) (Matrix, error) {
	if m.cols != b.rows {
		return Matrix{}, mismatch("cannot multiply %d×%d and %d×%d matrices", m.rows, m.cols, b.rows, b.cols)
	}
	// The kernel needs a multiple of 8 rows, 64 inner columns and 512 columns.
	rows := max(8, (m.rows+7)&^7)
	cols := (b.cols + 511) &^ 511
	left := m.resized(rows, m.cols)
	right := b.resized(64*m.stride(), cols)
	c := NewMatrix(rows, cols)
	scratch := memory.Words(kernel.MatrixScratch(rows))
	defer clear(scratch)
	kernel.Default().MulAdd(c.words, left.words, right.words, rows, left.stride(), right.stride(), scratch)
	return c.resized(m.rows, b.cols), nil
}

// CheckProduct tests whether a·b = c in quadratic time, by Freivalds' method: it multiplies both sides
// by random vectors from r, one in each round. A true product always passes. A false one passes with
// probability at most 2^-rounds, if r is uniform and independent of the matrices.
func CheckProduct(r io.Reader, a, b, c Matrix, rounds int) (bool, error) {
	if a.cols != b.rows || c.rows != a.rows || c.cols != b.cols {
		return false, mismatch("a %d×%d matrix cannot be the product of %d×%d and %d×%d",
			c.rows, c.cols, a.rows, a.cols, b.rows, b.cols)
	}
	if rounds < 1 {
		return false, fmt.Errorf("gf2: a check needs at least one round, not %d", rounds)
	}
	for range rounds {
		x, err := RandomVector(r, b.cols)
		if err != nil {
			return false, err
		}
		if !a.apply(b.apply(x)).Equal(c.apply(x)) {
			return false, nil
		}
	}
	return true, nil
}
