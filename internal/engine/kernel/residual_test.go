package kernel

import (
	"math/rand/v2"
	"testing"
)

// residualsByDefinition reads each sample bit by bit.
func residualsByDefinition(data []byte, width, skip, count int, centre int64) (sums Residuals) {
	kept := min(width, MaxResidualBits)
	sample := func(i int) (x int64) {
		for bit := range kept {
			x = 2*x + int64(byteBit(data, skip+i*width+bit))
		}
		return x
	}
	modulus := int64(1) << kept
	least := func(r int64) int64 { return ((r+modulus/2)%modulus+modulus)%modulus - modulus/2 }
	for i := 2; i < count; i++ {
		x, y, z := sample(i), sample(i-1), sample(i-2)
		magnitude := func(r int64) int64 { return max(least(r), -least(r)) }
		sums.Offsets += magnitude(x - centre)
		sums.Differences += magnitude(x - y)
		sums.Bends += magnitude(x - 2*y + z)
		sums.Excess += least(x - centre)
	}
	return sums
}

func TestSumResiduals(t *testing.T) {
	eachTier(t, func(t *testing.T, tier Tier, rng *rand.Rand) {
		check := func(data []byte, width, skip, count int, centre int64) {
			got := tier.SumResiduals(data, NewSampleLayout(width, skip), count, centre)
			if want := residualsByDefinition(data, width, skip, count, centre); got != want {
				t.Fatalf("%d samples of %d bits after %d: got %v, want %v", count, width, skip, got, want)
			}
		}
		for width := 1; width <= 64; width++ {
			for skip := range 8 {
				if width > 17 && skip != width%8 {
					continue
				}
				for _, count := range []int{3 + rng.IntN(30), 32, 33 + rng.IntN(200)} {
					data := randomBytes(t, rng, (skip+count*width+7)/8+ResidualSlack)
					check(data, width, skip, count, rng.Int64N(1<<min(width, MaxResidualBits)))
				}
			}
		}
		for count := 3; count < 200; count++ { // bytes have kernels of their own
			check(randomBytes(t, rng, count+ResidualSlack), 8, 0, count, rng.Int64N(1000)-500)
		}
		for _, width := range []int{8, 16, 48} { // the greatest sums
			data := randomBytes(t, rng, MaxResidualSamples*width/8+ResidualSlack)
			clear(data)
			check(data, width, 0, MaxResidualSamples, 1<<(width-1))
			for at := 0; at < len(data); at += width / 4 {
				data[at] = 0x80
			}
			check(data, width, 0, MaxResidualSamples, 0)
		}
	})
}
