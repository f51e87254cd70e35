package gf2

import (
	"math/bits"

	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/system/memory"
)

// stripWords is the width of a strip, which is the narrowest matrix that the kernel multiplies.
const stripWords = 8

// A stripRow is the part of a row that lies in one strip.
type stripRow = [stripWords]uint64

// A stripMatrix is a matrix cut into strips of 512 columns. Each strip is held row by row, so that the
// kernel passes through consecutive memory. Under its rows, it has at least 64 rows of zeros.
type stripMatrix struct {
	rows   int
	height int // of a strip with its zeros, and a multiple of 8
	strips [][]uint64
}

// inStrips returns a copy of m, with zeros on its right up to that many columns.
func (m Matrix) inStrips(cols int) *stripMatrix {
	s := &stripMatrix{
		rows:   m.rows,
		height: (m.rows+7)&^7 + 64,
		strips: make([][]uint64, (bitstring.Words(cols)+stripWords-1)/stripWords),
	}
	for k := range s.strips {
		s.strips[k] = memory.Words(s.height * stripWords)
	}
	for i := range m.rows {
		row := m.row(i)
		for k := 0; stripWords*k < len(row); k++ {
			copy(s.row(k, i)[:], row[stripWords*k:])
		}
	}
	return s
}

// block returns count rows of strip k, from row i on.
func (s *stripMatrix) block(k, i, count int) []uint64 {
	return s.strips[k][i*stripWords:][:count*stripWords]
}

// row returns the part of row i in strip k.
func (s *stripMatrix) row(k, i int) *stripRow { return (*stripRow)(s.block(k, i, 1)) }

// word returns word w of row i.
func (s *stripMatrix) word(i, w int) *uint64 { return &s.row(w/stripWords, i)[w%stripWords] }

// addBit adds b, which is 0 or 1, to the entry in row i and column j.
func (s *stripMatrix) addBit(i, j int, b uint) { *s.word(i, j/64) ^= uint64(b) << (j % 64) }

// swap exchanges rows i and j, from strip k on.
func (s *stripMatrix) swap(k, i, j int) {
	for ; k < len(s.strips) && i != j; k++ {
		a, b := s.row(k, i), s.row(k, j)
		*a, *b = *b, *a
	}
}

// dot returns the inner product of row i with x, from strip k on. x is as long as all the strips.
func (s *stripMatrix) dot(k, i int, x []uint64) uint {
	var sum uint64
	for ; k < len(s.strips); k++ {
		a, b := s.row(k, i), (*stripRow)(x[k*stripWords:])
		for w := range a {
			sum ^= a[w] & b[w]
		}
	}
	return uint(bits.OnesCount64(sum) & 1)
}
