package gf2

import (
	"fmt"

	"github.com/privamp/privamp/internal/engine/kernel"
)

// eliminate brings the first cols columns of m to reduced row echelon form, and returns the column
// of each row's leading one.
func (m Matrix) eliminate(cols int) (pivots []int) {
	tier, stride := kernel.Default(), m.stride()
	for j := 0; j < cols && len(pivots) < m.rows; j++ {
		has := func(i int) bool { return m.words[i*stride+j/64]>>(j%64)&1 == 1 }
		tail := func(i int) []uint64 { return m.words[i*stride+j/64 : (i+1)*stride] }
		top, found := len(pivots), len(pivots)
		for found < m.rows && !has(found) {
			found++
		}
		if found == m.rows {
			continue
		}
		if found != top {
			tier.Xor(tail(top), tail(found))
		}
		for i := range m.rows {
			if i != top && has(i) {
				tier.Xor(tail(i), tail(top))
			}
		}
		pivots = append(pivots, j)
	}
	return pivots
}

// Rank returns the number of independent rows.
func (m Matrix) Rank() int { return len(m.Clone().eliminate(m.cols)) }

// Solve returns an x with m·x = y. If there are several, it returns the one whose free variables are
// zero; if there is none, [ErrNoSolution].
func (m Matrix) Solve(y Vector) (Vector, error) {
	if y.n != m.rows {
		return Vector{}, mismatch("%d equations cannot have %d right-hand sides", m.rows, y.n)
	}
	both := m.resized(m.rows, m.cols+1)
	for i := range m.rows {
		both.SetBit(i, m.cols, y.Bit(i))
	}
	x := NewVector(m.cols)
	for i, j := range both.eliminate(m.cols + 1) {
		if j == m.cols {
			return Vector{}, ErrNoSolution
		}
		x.SetBit(j, both.Bit(i, m.cols))
	}
	return x, nil
}

// Inverse returns the inverse of a square matrix, or an error that matches [ErrSingular].
func (m Matrix) Inverse() (Matrix, error) {
	n, stride := m.rows, m.stride()
	if m.cols != n {
		return Matrix{}, mismatch("a %d×%d matrix is not square", m.rows, m.cols)
	}
	both := m.resized(n, 64*stride+n)
	for i := range n {
		both.SetBit(i, 64*stride+i, 1)
	}
	if rank := len(both.eliminate(n)); rank < n {
		return Matrix{}, fmt.Errorf("%w: its rank is %d of %d", ErrSingular, rank, n)
	}
	inverse := NewMatrix(n, n)
	for i := range n {
		copy(inverse.row(i), both.row(i)[stride:])
	}
	return inverse, nil
}
