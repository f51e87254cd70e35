package afft

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/system/work"
)

// These tests check the statements of the package comment, by its equation numbers.

func TestSubspacePolynomials(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		p := rng.Uint64()
		x := point(p)
		subspace, power := x, x // s_k(x) and x^(2^k)
		for k := 1; k <= 64; k++ {
			subspace ^= kernel.Mul64(subspace, subspace)
			power = kernel.Mul64(power, power)
			if subspace != point(p>>k) {
				t.Fatalf("(1) fails for p = %#x, k = %d", p, k)
			}
			if k&(k-1) == 0 && subspace != power^x {
				t.Fatalf("(2) fails for p = %#x, b = %d", p, k)
			}
		}
	}
}

func TestCosetsHaveDistinctConjugates(t *testing.T) {
	seen := map[uint64]bool{}
	for r := range kernel.MaxColumnWords {
		u := point(coset(r))
		for range 64 {
			seen[u] = true
			u = kernel.Mul64(u, u)
		}
	}
	if want := 64 * kernel.MaxColumnWords; len(seen) != want {
		t.Errorf("%d distinct conjugates, want %d", len(seen), want)
	}
}

// F(a) must be the values of a at the points (4), with each leaf interleaved.
func TestForwardTransformEvaluates(t *testing.T) {
	tier, rng := kernel.Default(), rand.New(rand.NewPCG(1, 2))
	for _, size := range []Size{{Log: 11, Cosets: 1}, {Log: 12, Cosets: 3}} {
		bits := size.Bits()
		a := random(rng, tier, bits)
		values := make([]uint64, size.Words())
		ones := slices.Repeat([]uint64{1}, size.Words())
		job := work.New(t.Context(), nil)
		New(tier, size, bits, 1, 1).Accumulate(&job, values, ones, a)

		coefficients := read(a, 0, bits)
		for r := range size.Cosets {
			i := rng.IntN(1 << size.Log)
			z := point((1<<32+2*uint64(r))<<size.Log + uint64(i))
			var want uint64
			for j := bits - 1; j >= 0; j-- {
				want = kernel.Mul64(want, z) ^ coefficients[j/64]>>(j%64)&1
			}
			leaf := values[r<<size.Log+i/leafWords*leafWords:]
			block, word := i%leafWords/256, i%256
			if got := leaf[8*word+block]; got != want {
				t.Errorf("%+v, point %d of coset %d: got %#x, want %#x", size, i, r, got, want)
			}
		}
	}
}
