package gf2_test

import (
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/privamp/privamp/gf2"
)

type source struct {
	*rand.Rand
	bytes *rand.ChaCha8
}

func newSource() source {
	bytes := rand.NewChaCha8([32]byte{})
	return source{rand.New(bytes), bytes}
}

func (s source) size(maxLog int) int              { return s.IntN(1 << s.IntN(maxLog+1)) }
func (s source) vector(n int) gf2.Vector          { return must(gf2.RandomVector(s.bytes, n)) }
func (s source) poly(maxLog int) gf2.Poly         { return gf2.PolyFromVector(s.vector(s.size(maxLog))) }
func (s source) matrix(rows, cols int) gf2.Matrix { return must(gf2.RandomMatrix(s.bytes, rows, cols)) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func errorOf[T any](_ T, err error) error { return err }

func TestVector(t *testing.T) {
	s := newSource()
	for range 200 {
		n := s.size(10)
		v, w := s.vector(n), s.vector(n)
		sum, bytes, words := must(v.Add(w)), v.Bytes(), v.Words()
		var weight, dot uint
		for i := range n {
			weight += v.Bit(i)
			dot ^= v.Bit(i) & w.Bit(i)
			inBytes := uint(bytes[i/8] >> (7 - i%8) & 1)
			inWords := uint(words[i/64] >> (i % 64) & 1)
			if sum.Bit(i) != v.Bit(i)^w.Bit(i) || inBytes != v.Bit(i) || inWords != v.Bit(i) {
				t.Fatalf("bit %d of %d is wrong", i, n)
			}
		}
		j := s.IntN(n + 1)
		i := s.IntN(j + 1)
		if !v.Slice(i, j).Equal(must(gf2.ParseVector(v.String()[i:j]))) {
			t.Fatalf("bits %d to %d of %v are wrong", i, j, v)
		}
		if !must(gf2.VectorFromWords(words, n)).Equal(v) {
			t.Fatalf("%v does not survive conversion to words", v)
		}
		if v.Weight() != int(weight) || must(v.Dot(w)) != dot || v.Equal(w) != (sum.Weight() == 0) {
			t.Fatalf("wrong for %v and %v", v, w)
		}
	}
}

func TestProducts(t *testing.T) {
	s := newSource()
	for range 150 {
		a, b := s.vector(1+s.size(17)), s.vector(1+s.size(17))
		if a.Len() > b.Len() {
			a, b = b, a
		}
		whole, middle := gf2.Convolve(a, b), must(gf2.MiddleProduct(a, b))
		if whole.Len() != a.Len()+b.Len()-1 || middle.Len() != b.Len()-a.Len()+1 {
			t.Fatal("wrong length")
		}
		for _, pick := range []int{0, -1, s.Int(), s.Int(), s.Int(), s.Int()} {
			k := (pick%whole.Len() + whole.Len()) % whole.Len()
			i := (pick%middle.Len() + middle.Len()) % middle.Len()
			var wholeBit, middleBit uint
			for j := range a.Len() {
				middleBit ^= a.Bit(j) & b.Bit(i+j)
				if 0 <= k-j && k-j < b.Len() {
					wholeBit ^= a.Bit(j) & b.Bit(k-j)
				}
			}
			if whole.Bit(k) != wholeBit || middle.Bit(i) != middleBit {
				t.Fatalf("wrong for %d and %d bits", a.Len(), b.Len())
			}
		}
	}
}

func TestToeplitz(t *testing.T) {
	s := newSource()
	for range 50 {
		rows, cols := 1+s.size(10), 1+s.size(10)
		diagonals, x := s.vector(rows+cols-1), s.vector(cols)
		i, j := s.IntN(rows), s.IntN(cols)
		m := must(gf2.NewToeplitz(rows, cols, diagonals))
		dense := m.Matrix()
		if dense.Bit(i, j) != diagonals.Bit(i-j+cols-1) || !must(m.MulVector(x)).Equal(must(dense.MulVector(x))) {
			t.Fatalf("wrong for %d×%d", rows, cols)
		}
	}
}

func TestDivisionAndGCD(t *testing.T) {
	s := newSource()
	for range 200 {
		a, b, c := s.poly(16), s.poly(15), s.poly(8)
		if b.Degree() < 0 {
			continue
		}
		q, r, err := a.DivMod(b)
		if err != nil || r.Degree() >= b.Degree() || !q.Mul(b).Add(r).Equal(a) {
			t.Fatalf("degree %d by %d: %v", a.Degree(), b.Degree(), err)
		}
		// c and c·b + 1 have no common factor.
		if got := c.Mul(b).GCD(c.Mul(b).Add(gf2.NewPoly(0)).Mul(b)); !got.Equal(b) {
			t.Fatalf("the gcd has degree %d, want %d", got.Degree(), b.Degree())
		}
	}
}

func TestIrreducible(t *testing.T) {
	// Gauss's count: Σ d·N(d) over the divisors d of k is 2^k.
	var counts [13]int
	for bits := range uint64(1 << len(counts)) {
		if p := gf2.PolyFromVector(must(gf2.VectorFromWords([]uint64{bits}, 64))); p.Irreducible() {
			counts[p.Degree()]++
		}
	}
	for k := 1; k < len(counts); k++ {
		total := 0
		for d := 1; d <= k; d++ {
			if k%d == 0 {
				total += d * counts[d]
			}
		}
		if total != 1<<k {
			t.Errorf("%d of degree %d", counts[k], k)
		}
	}
	// 1 + x + … + x^(p-1) is irreducible just if 2 generates the units modulo p.
	for p, want := range map[int]bool{509: true, 521: false, 2027: true, 2017: false} {
		if f, _, _ := gf2.NewPoly(p, 0).DivMod(gf2.NewPoly(1, 0)); f.Irreducible() != want {
			t.Errorf("wrong for p = %d", p)
		}
	}
	if f := gf2.NewPoly(127, 1, 0); !f.Irreducible() || f.Mul(gf2.NewPoly(127, 7, 0)).Irreducible() {
		t.Error("wrong for factors of equal degree")
	}
}

func TestMatrixProduct(t *testing.T) {
	s := newSource()
	for range 100 {
		rows, inner, cols := s.size(10), s.size(11), s.size(11)
		a, b := s.matrix(rows, inner), s.matrix(inner, cols)
		c, columns := must(a.Mul(b)), b.Transpose()
		for range min(1, rows*cols) * 50 {
			i, j, want := s.IntN(rows), s.IntN(cols), uint(0)
			for k := range inner {
				want ^= a.Bit(i, k) & b.Bit(k, j)
				if columns.Bit(j, k) != b.Bit(k, j) {
					t.Fatal("the transpose is wrong")
				}
			}
			if c.Bit(i, j) != want {
				t.Fatalf("%d×%d×%d: entry (%d, %d) is wrong", rows, inner, cols, i, j)
			}
		}
		if !must(columns.Mul(a.Transpose())).Equal(c.Transpose()) || !must(gf2.CheckProduct(s.bytes, a, b, c, 8)) ||
			!must(c.Add(c)).Equal(gf2.NewMatrix(rows, cols)) {
			t.Fatalf("%d×%d×%d is wrong", rows, inner, cols)
		}
		if rows*cols > 0 {
			c.SetBit(rows-1, cols-1, 1^c.Bit(rows-1, cols-1))
			if must(gf2.CheckProduct(s.bytes, a, b, c, 64)) {
				t.Fatal("a wrong product passes")
			}
		}
	}
}

func TestElimination(t *testing.T) {
	s := newSource()
	for range 60 {
		// Two factors that hold an identity each have a product of full inner rank.
		rank := s.size(7)
		rows, cols := rank+s.IntN(2)*s.size(6), rank+s.IntN(2)*s.size(6)
		left, right := s.matrix(rows, rank), s.matrix(rank, cols)
		for i := range rank {
			for j := i; j < rank; j++ {
				left.SetBit(rows-1-i, j, uint(1-min(1, j-i)))
				right.SetBit(i, cols-1-j, uint(1-min(1, j-i)))
			}
		}
		m := must(left.Mul(right))
		y := must(m.MulVector(s.vector(cols)))
		if m.Rank() != rank || !must(m.MulVector(must(m.Solve(y)))).Equal(y) {
			t.Fatalf("%d×%d of rank %d is wrong", rows, cols, rank)
		}
		if rows > rank {
			y.SetBit(0, 1^y.Bit(0))
			if !errors.Is(errorOf(m.Solve(y)), gf2.ErrNoSolution) {
				t.Fatal("a contradiction is solved")
			}
		}
		if rows != cols {
			continue
		}
		inverse, err := m.Inverse()
		wrongVerdict := errors.Is(err, gf2.ErrSingular) != (rank < rows)
		if wrongVerdict || err == nil && !must(inverse.Mul(m)).Equal(gf2.Identity(rows)) {
			t.Fatalf("inverting %d×%d of rank %d: %v", rows, cols, rank, err)
		}
	}
}

func TestMismatches(t *testing.T) {
	v, w, m := gf2.NewVector(2), gf2.NewVector(3), gf2.NewMatrix(2, 3)
	for i, err := range []error{
		errorOf(v.Add(w)),
		errorOf(v.Dot(w)),
		errorOf(gf2.VectorFromBytes(nil, 1)),
		errorOf(gf2.VectorFromWords(nil, 1)),
		errorOf(gf2.MiddleProduct(w, v)),
		errorOf(gf2.NewToeplitz(2, 3, w)),
		errorOf(must(gf2.NewToeplitz(2, 2, w)).MulVector(w)),
		errorOf(gf2.MatrixFromRows(v, w)),
		errorOf(m.Add(m.Transpose())),
		errorOf(m.Mul(m)),
		errorOf(m.MulVector(v)),
		errorOf(m.Solve(w)),
		errorOf(m.Inverse()),
		errorOf(gf2.CheckProduct(nil, m, m, m, 1)),
	} {
		if !errors.Is(err, gf2.ErrDimension) {
			t.Errorf("case %d: %v", i, err)
		}
	}
	if _, _, err := gf2.NewPoly(1).DivMod(gf2.Poly{}); err != gf2.ErrDivideByZero {
		t.Error(err)
	}
}

func BenchmarkMatrixMul4096(b *testing.B) {
	s := newSource()
	x, y := s.matrix(4096, 4096), s.matrix(4096, 4096)
	for b.Loop() {
		must(x.Mul(y))
	}
}

func TestZeroToeplitzIsEmpty(t *testing.T) {
	y, err := gf2.Toeplitz{}.MulVector(gf2.Vector{})
	if err != nil || y.Len() != 0 {
		t.Errorf("got %v, %v", y, err)
	}
}
