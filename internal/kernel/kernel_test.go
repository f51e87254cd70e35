package kernel

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
)

// eachTier runs a test in every tier that the CPU has, each with the same random numbers.
func eachTier(t *testing.T, test func(t *testing.T, tier Tier, rng *rand.Rand)) {
	for _, tier := range Available() {
		t.Run(tier.String(), func(t *testing.T) { test(t, tier, rand.New(rand.NewPCG(1, 2))) })
	}
}

// randomWords and randomBytes make every buffer that a test hands to a kernel.
func randomWords(t testing.TB, rng *rand.Rand, n int) []uint64 {
	x := make([]uint64, n)
	for i := range x {
		x[i] = rng.Uint64()
	}
	return x
}

func randomBytes(t testing.TB, rng *rand.Rand, n int) []byte {
	x := make([]byte, n)
	for i := range x {
		x[i] = byte(rng.Uint32())
	}
	return x
}

func bit(x []uint64, i int) uint64 { return x[i/64] >> (i % 64) & 1 }

func flip(x []uint64, i int, b uint64) { x[i/64] ^= b << (i % 64) }

func same[T comparable](t *testing.T, got, want []T, what ...any) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Fatal("wrong result for", what)
	}
}

func parity(word uint64) uint64 { return uint64(bits.OnesCount64(word) & 1) }
