package gf2

import (
	"fmt"

	"github.com/privamp/privamp/internal/engine/kernel"
)

// small reports whether m has too few rows or columns to repay the padding and the tables of blocked
// elimination. BenchmarkElimination shows the crossover.
func (m Matrix) small() bool { return min(m.rows, m.cols) < 64 }

// Rank returns the number of independent rows.
func (m Matrix) Rank() int {
	if m.small() {
		return m.rankPlain()
	}
	return m.rankBlocked(kernel.Default())
}

// Solve returns an x with m·x = y. If there are several, it returns the one whose free variables are
// zero; if there is none, [ErrNoSolution].
func (m Matrix) Solve(y Vector) (Vector, error) {
	if y.n != m.rows {
		return Vector{}, mismatch("%d equations cannot have %d right-hand sides", m.rows, y.n)
	}
	if m.small() {
		return m.solvePlain(y)
	}
	return m.solveBlocked(kernel.Default(), y)
}

// Inverse returns the inverse of a square matrix, or an error that matches [ErrSingular].
func (m Matrix) Inverse() (Matrix, error) {
	if m.cols != m.rows {
		return Matrix{}, mismatch("a %d×%d matrix is not square", m.rows, m.cols)
	}
	if m.small() {
		return m.inversePlain()
	}
	return m.inverseBlocked(kernel.Default())
}

func singular(rank, n int) error { return fmt.Errorf("%w: its rank is %d of %d", ErrSingular, rank, n) }
