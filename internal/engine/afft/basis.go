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

// pointTable[k][b] is the point whose coordinates are the byte b, moved up by k bytes.
var pointTable = func() (table [8][256]uint64) {
	for i, beta := range cantor {
		row, bit := &table[i/8], 1<<(i%8)
		for b := range bit {
			row[bit+b] = row[b] ^ beta
		}
	}
	return table
}()

// point returns the element with these public coordinates in the Cantor basis. The polynomial s_k
// that vanishes on the first 2^k points maps point(i) to point(i >> k).
func point(coordinates uint64) (p uint64) {
	for k := range pointTable {
		p ^= pointTable[k][byte(coordinates>>(8*k))]
	}
	return p
}

// steps[i] is what the twiddle of block i adds to that of block 0, in any layer.
var steps = func() (steps [leafWords / 2]uint64) {
	for i := range steps {
		steps[i] = point(2 * uint64(i))
	}
	return steps
}()

// coset returns the upper coordinates of the points of coset r. The points with these coordinates
// have 64 conjugates each and share none, which makes the encoding invertible. That is why r skips
// the lowest coordinate: β₃₂ + β₀ is a conjugate of β₃₂.
func coset(r int) uint64 { return 1<<32 | uint64(r)<<1 }

// encodings holds the encoding's matrix in each direction, by rows.
type encodings struct{ forward, inverseTransposed, transposed [][]uint64 }

// matrices is indexed by the number of cosets.
var matrices = func() (m [kernel.MaxColumnWords + 1]func() encodings) {
	for cosets := range m {
		m[cosets] = sync.OnceValue(func() encodings { return newEncodings(cosets) })
	}
	return m
}()

// newEncodings computes the matrices.
//
// A column holds the coefficients of a polynomial in y = s_Log(x), in the basis X_j = Π s_t over the
// bits t of j. On coset r, y is point(coset(r)), so the column's word r is Σ bit[j]·X_j(y).
//
// The transpose is taken under the pairing ⟨a, b⟩ = bit 0 of a·b, in which multiplying by a twiddle
// is its own transpose.
func newEncodings(cosets int) encodings {
	n := 64 * cosets
	e := encodings{forward: newMatrix(n), transposed: newMatrix(n)}
	for r := range cosets {
		values := []uint64{1}
		for t := 0; len(values) < n; t++ {
			for _, v := range values {
				values = append(values, kernel.Mul64(v, point(coset(r)>>t)))
			}
		}
		for j, v := range values[:n] {
			shifted := v
			for i := range 64 {
				e.forward[64*r+i][j/64] |= v >> i & 1 << (j % 64)
				e.transposed[j][r] |= shifted & 1 << i
				shifted = shifted<<1 ^ shifted>>63*0x1b
			}
		}
	}
	e.inverseTransposed = invert(e.transposed)
	return e
}

func newMatrix(n int) [][]uint64 {
	m := make([][]uint64, n)
	for i := range m {
		m[i] = make([]uint64, n/64)
	}
	return m
}

// invert returns the inverse of a public, invertible matrix, by Gauss–Jordan elimination.
func invert(m [][]uint64) [][]uint64 {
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
