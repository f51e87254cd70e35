package kernel

import (
	"math/rand/v2"
	"testing"
)

func TestLaneWeights(t *testing.T) {
	eachTier(t, func(t *testing.T, tier Tier, rng *rand.Rand) {
		for _, n := range []int{0, 1, 63, 64, 65, 1000, 20_032} {
			for _, set := range []byte{0, 0xa5, 0xff} {
				bytes := randomBytes(t, rng, n)
				var want [8]uint64
				for i := range 8 * n {
					bytes[i/8] |= set
					want[i%8] += byteBit(bytes, i)
				}
				got := (*[8]uint64)(randomWords(t, rng, 8))
				for lane := range want {
					want[lane] += got[lane]
				}
				tier.AddLaneWeights(got, bytes)
				same(t, got[:], want[:], n, set)
			}
		}
	})
}
