package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// bitProduct multiplies two words bit by bit.
func bitProduct(a, b uint64) (hi, lo uint64) {
	for i := range 64 {
		mask := -(b >> i & 1)
		lo ^= a << i & mask
		hi ^= a >> 1 >> (63 - i) & mask
	}
	return hi, lo
}

func TestPlanes(t *testing.T) {
	eachTier(t, func(t *testing.T, tier Tier, rng *rand.Rand) {
		for _, run := range []int{8, 16, 72} {
			for planes := 1; planes <= 3; planes++ {
				x, y := randomWords(t, rng, planes*run), randomWords(t, rng, planes*run)
				sums, wantSums := randomWords(t, rng, 2*planes), make([]uint64, 2*planes)
				scaled, c := randomWords(t, rng, (planes+1)*run), rng.Uint64()
				wantScaled := slices.Clone(scaled)
				for i := range x {
					hi, lo := bitProduct(x[i], y[i])
					wantSums[2*(i/run)] ^= lo
					wantSums[2*(i/run)+1] ^= hi
					hi, lo = bitProduct(x[i], c)
					wantScaled[i] ^= lo
					wantScaled[i+run] ^= hi
				}
				tier.InnerProducts(sums, x, y, run)
				same(t, sums, wantSums, run)
				tier.AddScaled(scaled, x, c, run)
				same(t, scaled, wantScaled, run)
			}
		}
	})
}
