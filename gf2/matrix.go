package gf2

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/engine/poly"
	"github.com/privamp/privamp/internal/system/memory"
)

// A Matrix is a dense matrix of bits. The zero value has no rows or columns. Like a slice, a copy of
// a Matrix shares its bits; [Matrix.Clone] does not.
type Matrix struct {
	rows, cols int
	words      []uint64 // row by row, each laid out as a Vector
}

// NewMatrix returns a matrix of zeros.
func NewMatrix(rows, cols int) Matrix {
	checkSize(rows)
	checkSize(cols)
	stride := bitstring.Words(cols)
	if stride > 0 && rows > math.MaxInt/16/stride {
		panic(fmt.Sprintf("gf2: a %d×%d matrix is too large", rows, cols))
	}
	return Matrix{rows, cols, memory.Words(rows * stride)}
}

// Identity returns the n×n identity matrix.
func Identity(n int) Matrix {
	m := NewMatrix(n, n)
	for i := range n {
		m.SetBit(i, i, 1)
	}
	return m
}

// MatrixFromRows returns the matrix with these rows.
func MatrixFromRows(rows ...Vector) (Matrix, error) {
	if len(rows) == 0 {
		return Matrix{}, nil
	}
	m := NewMatrix(len(rows), rows[0].n)
	for i, v := range rows {
		if v.n != m.cols {
			return Matrix{}, mismatch("row %d has %d bits, and row 0 has %d", i, v.n, m.cols)
		}
		copy(m.row(i), v.words)
	}
	return m, nil
}

// RandomMatrix reads each row from r, as [RandomVector] does.
func RandomMatrix(r io.Reader, rows, cols int) (Matrix, error) {
	m := NewMatrix(rows, cols)
	for i := range rows {
		v, err := RandomVector(r, cols)
		if err != nil {
			return Matrix{}, err
		}
		copy(m.row(i), v.words)
	}
	return m, nil
}

func (m Matrix) stride() int { return bitstring.Words(m.cols) }

func (m Matrix) row(i int) poly.Words {
	checkIndex(i, m.rows)
	return m.words[i*m.stride():][:m.stride()]
}

// Rows returns the number of rows.
func (m Matrix) Rows() int { return m.rows }

// Cols returns the number of columns.
func (m Matrix) Cols() int { return m.cols }

// Bit returns the entry in row i and column j.
func (m Matrix) Bit(i, j int) uint { return Vector{m.row(i), m.cols}.Bit(j) }

// SetBit sets the entry in row i and column j to b mod 2.
func (m Matrix) SetBit(i, j int, b uint) { Vector{m.row(i), m.cols}.SetBit(j, b) }

// Row returns a copy of row i.
func (m Matrix) Row(i int) Vector { return Vector{slices.Clone(m.row(i)), m.cols} }

// String returns each row on a line of its own.
func (m Matrix) String() string {
	lines := make([]string, m.rows)
	for i := range lines {
		lines[i] = m.Row(i).String()
	}
	return strings.Join(lines, "\n")
}

// Clone returns a copy that shares nothing.
func (m Matrix) Clone() Matrix {
	c := NewMatrix(m.rows, m.cols)
	copy(c.words, m.words)
	return c
}

// resized returns m, truncated or padded with zeros. It may be m itself.
func (m Matrix) resized(rows, cols int) Matrix {
	if rows == m.rows && cols == m.cols {
		return m
	}
	r := NewMatrix(rows, cols)
	for i := range min(rows, m.rows) {
		copy(r.row(i), m.row(i))
		r.row(i).Truncate(cols)
	}
	return r
}

// Equal reports whether m and b have the same size and the same entries.
func (m Matrix) Equal(b Matrix) bool {
	return m.rows == b.rows && m.cols == b.cols && equalWords(m.words, b.words)
}

// Add returns m + b.
func (m Matrix) Add(b Matrix) (Matrix, error) {
	if m.rows != b.rows || m.cols != b.cols {
		return Matrix{}, mismatch("cannot add %d×%d and %d×%d matrices", m.rows, m.cols, b.rows, b.cols)
	}
	sum := m.Clone()
	kernel.Default().Xor(sum.words, b.words)
	return sum, nil
}

// Transpose returns m with its rows as columns.
func (m Matrix) Transpose() Matrix {
	t := NewMatrix(m.cols, m.rows)
	var squares [512]uint64
	defer clear(squares[:])
	for i := 0; i < m.rows; i += 64 {
		for j := 0; j < m.cols; j += 512 {
			clear(squares[:])
			for k := range min(64, m.rows-i) {
				copy(squares[8*k:][:8], m.row(i + k)[j/64:])
			}
			kernel.Default().TransposeLanes(&squares)
			for k := range min(512, m.cols-j) {
				t.words[(j+k)*t.stride()+i/64] = squares[k%64*8+k/64]
			}
		}
	}
	return t
}
