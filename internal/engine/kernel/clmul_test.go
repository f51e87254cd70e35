package kernel

import (
	"math/rand/v2"
	"testing"
)

func TestClmul(t *testing.T) { eachTier(t, testClmul) }

func testClmul(t *testing.T, tier Tier, rng *rand.Rand) {
	// Dense words are the ones whose carries could reach the next column.
	words := append(randomWords(t, rng, 100), 0, 1, 1<<63, 1<<64-1, 1<<60-1)
	for _, a := range words {
		for _, b := range words {
			var wantHi, wantLo uint64
			for i := range 64 {
				wantHi ^= a >> (64 - i) * (b >> i & 1)
				wantLo ^= a << i * (b >> i & 1)
			}
			if hi, lo := tier.Clmul(a, b); hi != wantHi || lo != wantLo {
				t.Fatalf("clmul(%#x, %#x) = %#x, %#x, want %#x, %#x", a, b, hi, lo, wantHi, wantLo)
			}
		}
	}
}
