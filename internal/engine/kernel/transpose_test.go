package kernel

import (
	"math/rand/v2"
	"testing"
)

func TestInterleave(t *testing.T) {
	eachTier(t, func(t *testing.T, tier Tier, rng *rand.Rand) {
		for _, n := range []int{8, 24} {
			rows, lanes, back := randomWords(t, rng, 8*n), randomWords(t, rng, 8*n), randomWords(t, rng, 8*n)
			tier.Interleave(lanes, rows)
			for i := range lanes {
				if lanes[i] != rows[i%8*n+i/8] {
					t.Fatalf("word %d of %d is wrong", i, 8*n)
				}
			}
			tier.Deinterleave(back, lanes)
			same(t, back, rows, n)
		}
	})
}

func TestTransposeLanes(t *testing.T) {
	eachTier(t, func(t *testing.T, tier Tier, rng *rand.Rand) {
		x, want := randomWords(t, rng, 512), make([]uint64, 512)
		for i, word := range x {
			for column := range 64 {
				want[8*column+i%8] |= word >> column & 1 << (i / 8)
			}
		}
		tier.TransposeLanes((*[512]uint64)(x))
		same(t, x, want)
	})
}
