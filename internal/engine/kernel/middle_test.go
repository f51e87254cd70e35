package kernel

import (
	"math/rand/v2"
	"testing"
)

func TestMiddleProduct(t *testing.T) {
	eachTier(t, func(t *testing.T, tier Tier, rng *rand.Rand) {
		for _, shape := range [][2]int{{8, 8}, {16, 8}, {8, 24}} {
			n, m := shape[0], shape[1]
			x, s := randomWords(t, rng, n), randomWords(t, rng, n+m)
			got, want := randomWords(t, rng, m), make([]uint64, m)
			for i := range 64 * m {
				for j := range 64 * n {
					flip(want, i, bit(x, j)&bit(s, 64*n+i-j))
				}
			}
			tier.MiddleProduct(got, x, s)
			same(t, got, want, shape)
		}
	})
}
