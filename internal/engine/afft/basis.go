package afft

import (
	"sync"

	"github.com/privamp/privamp/internal/engine/kernel"
)

// cantor is a Cantor basis of GF(2^64): β₀ = 1, and β[i-1] = β[i]² + β[i]. Any element of trace 1
// can be β₆₃, and x^61 is one.
var cantor = func() (basis [64]uint64) {
	basis[63] = 1 << 61
	for i := 63; i > 0; i-- {
		basis[i-1] = kernel.Mul64(basis[i], basis[i]) ^ basis[i]
	}
	return basis
}()

// pointTable[k][b] is ω(b << 8k). ω is linear, so each basis element doubles the filled part of a row.
var pointTable = func() (table [8][256]uint64) {
	for i, beta := range cantor {
		row, bit := &table[i/8], 1<<(i%8)
		for b := range bit {
			row[bit+b] = row[b] ^ beta
		}
	}
	return table
}()

// point returns ω(coordinates). It indexes a table, so the coordinates must be public.
func point(coordinates uint64) uint64 {
	t, c := &pointTable, coordinates
	low := t[0][byte(c)] ^ t[1][byte(c>>8)] ^ t[2][byte(c>>16)] ^ t[3][byte(c>>24)]
	high := t[4][byte(c>>32)] ^ t[5][byte(c>>40)] ^ t[6][byte(c>>48)] ^ t[7][byte(c>>56)]
	return low ^ high
}

// steps[i] is what the twiddle of block i adds to that of block 0 in an aligned run of blocks. In
// layer k the two are i·2^(k+1) points apart, so the difference is ω(2i), whatever k is.
var steps = func() (steps [leafWords / 2]uint64) {
	for i := range steps {
		steps[i] = point(2 * uint64(i))
	}
	return steps
}()

// coset returns c_r of (4), the upper coordinates of the points of coset r. The points ω(c_r) must
// have 64 conjugates each and share none. That is why r skips the lowest coordinate: β₃₂ + β₀ is a
// conjugate of β₃₂.
func coset(r int) uint64 { return 1<<32 | uint64(r)<<1 }

// encodings holds the bit matrix of the encoding in each direction, by rows. The first two map a
// column of bits to one word for each coset, and the third maps those words to a column.
type encodings struct{ forward, inverseTransposed, transposed [][]uint64 }

// matrices is indexed by the number of cosets. The matrices do not depend on Log, and each set is
// computed on first use.
var matrices = func() (m [kernel.MaxColumnWords + 1]func() encodings) {
	for cosets := range m {
		m[cosets] = sync.OnceValue(func() encodings { return newEncodings(cosets) })
	}
	return m
}()

// newEncodings computes the matrices of (5). With v = X_j(u_r), and x the generator of the field,
//
//	forward[64r + i][j]    = bit i of v
//	transposed[j][64r + i] = bit 0 of v·x^i
//
// The second is not the plain transpose of the first, because words are paired by bit 0 of their
// product. That pairing is what lets the transposed butterflies use the same twiddles.
func newEncodings(cosets int) encodings {
	n := 64 * cosets
	e := encodings{forward: newMatrix(n), transposed: newMatrix(n)}
	for r := range cosets {
		// values[j] is X_j(u_r). Each round appends X_(2^t + j) = s_t·X_j, with s_t(u_r) from (1).
		values := []uint64{1}
		for t := 0; len(values) < n; t++ {
			for _, v := range values {
				values = append(values, kernel.Mul64(v, point(coset(r)>>t)))
			}
		}
		for j, v := range values[:n] {
			shifted := v // v·x^i
			for i := range 64 {
				e.forward[64*r+i][j/64] |= (v >> i & 1) << (j % 64)
				e.transposed[j][r] |= (shifted & 1) << i
				shifted = shifted<<1 ^ (shifted>>63)*0x1b // x^64 = x^4 + x^3 + x + 1
			}
		}
	}
	e.inverseTransposed = invert(e.transposed)
	return e
}

// newMatrix returns the zero matrix of n×n bits.
func newMatrix(n int) [][]uint64 {
	m := make([][]uint64, n)
	for i := range m {
		m[i] = make([]uint64, n/64)
	}
	return m
}

// invert returns the inverse of a public, invertible matrix, by Gauss–Jordan elimination.
func invert(m [][]uint64) [][]uint64 {
	// The rows start as (I | m). Row operations take them to (m⁻¹ | I).
	rows := newMatrix(len(m))
	words := len(m[0])
	for i := range rows {
		rows[i][i/64] = 1 << (i % 64)
		rows[i] = append(rows[i], m[i]...)
	}
	for j := range rows {
		has := func(i int) bool { return rows[i][words+j/64]>>(j%64)&1 == 1 }
		pivot := j
		for !has(pivot) {
			pivot++
		}
		rows[j], rows[pivot] = rows[pivot], rows[j]
		for i := range rows {
			if i != j && has(i) {
				kernel.Generic.Xor(rows[i], rows[j])
			}
		}
	}
	for i := range rows {
		rows[i] = rows[i][:words]
	}
	return rows
}
