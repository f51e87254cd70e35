package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestXorRuns(t *testing.T) {
	eachTier(t, func(t *testing.T, tier Tier, rng *rand.Rand) {
		for run := 1; run < 50; run++ {
			for count := 1; count <= 9; count += 4 {
				stride := run + rng.IntN(4)
				dst, src := randomWords(t, rng, (count-1)*stride+run), randomWords(t, rng, (count-1)*stride+run)
				want := slices.Clone(dst)
				for i := range want {
					if i%stride < run {
						want[i] ^= src[i]
					}
				}
				tier.XorRuns(dst, src, run, stride, count)
				same(t, dst, want, run, stride, count)
			}
		}
	})
}
