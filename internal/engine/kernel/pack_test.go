package kernel

import (
	"math/rand/v2"
	"testing"
)

func byteBit(b []byte, i int) uint64 { return uint64(b[i/8] >> (7 - i%8) & 1) }

func TestUnpack(t *testing.T) {
	eachTier(t, func(t *testing.T, tier Tier, rng *rand.Rand) {
		for n := range 26 {
			for skip := range 8 {
				bytes, got, want := randomBytes(t, rng, 8*n+min(skip, 1)), randomWords(t, rng, n), make([]uint64, n)
				for i := range 64 * n {
					flip(want, i, byteBit(bytes, i+skip))
				}
				tier.Unpack(got, bytes, skip)
				same(t, got, want, n, skip)
			}
		}
	})
}

func TestPack(t *testing.T) {
	eachTier(t, func(t *testing.T, tier Tier, rng *rand.Rand) {
		for n := range 200 {
			bytes, words := randomBytes(t, rng, n), randomWords(t, rng, (n+7)/8)
			tier.Pack(bytes, words)
			for i := range 8 * n {
				if byteBit(bytes, i) != bit(words, i) {
					t.Fatalf("bit %d of %d bytes is wrong", i, n)
				}
			}
		}
	})
}

func TestReverse(t *testing.T) {
	eachTier(t, func(t *testing.T, tier Tier, rng *rand.Rand) {
		for n := range 50 {
			x, want := randomWords(t, rng, n), make([]uint64, n)
			for i := range 64 * n {
				flip(want, i, bit(x, 64*n-1-i))
			}
			tier.Reverse(x)
			same(t, x, want, n)
		}
	})
}
