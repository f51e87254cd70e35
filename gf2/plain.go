package gf2

import "github.com/privamp/privamp/internal/engine/kernel"

// eliminate brings the first cols columns of m to reduced row echelon form, and returns the column
// of each row's leading one. It takes one column at a time, which is fastest for a small matrix.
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

func (m Matrix) rankPlain() int { return len(m.Clone().eliminate(m.cols)) }

func (m Matrix) solvePlain(y Vector) (Vector, error) {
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

func (m Matrix) inversePlain() (Matrix, error) {
	n, stride := m.rows, m.stride()
	both := m.resized(n, 64*stride+n)
	for i := range n {
		both.SetBit(i, 64*stride+i, 1)
	}
	rank := len(both.eliminate(n))
	if rank < n {
		return Matrix{}, singular(rank, n)
	}
	inverse := NewMatrix(n, n)
	for i := range n {
		copy(inverse.row(i), both.row(i)[stride:])
	}
	return inverse, nil
}
