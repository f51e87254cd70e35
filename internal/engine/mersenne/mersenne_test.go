package mersenne

import (
	"encoding/binary"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

func modulus(q int) *big.Int {
	p := new(big.Int).Lsh(big.NewInt(1), uint(q))
	return p.Sub(p, big.NewInt(1))
}

func words(z *big.Int, q int) []uint64 {
	x := make([]uint64, (q+63)/64)
	binary.Decode(z.FillBytes(make([]byte, 8*len(x))), binary.BigEndian, x)
	slices.Reverse(x)
	return x
}

func TestMulAdd(t *testing.T) {
	rng := rand.NewChaCha8([32]byte{})
	for _, q := range Exponents {
		if testing.Short() && q > 50_000 {
			break
		}
		p, ring := modulus(q), NewRing(q)
		random := func() *big.Int {
			b := make([]byte, q/8+1)
			rng.Read(b)
			return new(big.Int).And(new(big.Int).SetBytes(b), p)
		}
		one, top := big.NewInt(1), new(big.Int).Sub(p, big.NewInt(1))
		cases := [][3]*big.Int{{random(), random(), random()}, {top, top, top}, {one, one, top}}
		for i := 0; q < 5000 && i < 50; i++ {
			cases = append(cases, [3]*big.Int{random(), random(), random()})
		}
		for _, c := range cases {
			want := new(big.Int).Mul(c[0], c[1])
			got := make([]uint64, (q+63)/64)
			ring.MulAdd(got, words(c[0], q), words(c[1], q), words(c[2], q))
			if !slices.Equal(got, words(want.Add(want, c[2]).Mod(want, p), q)) || slices.Max(ring.scratch) != 0 {
				t.Fatalf("wrong for q = %d", q)
			}
		}
	}
}

func TestExponents(t *testing.T) {
	for q := range 700 {
		if modulus(q).ProbablyPrime(0) != slices.Contains(Exponents, q) {
			t.Errorf("the list is wrong about %d", q)
		}
	}
}
