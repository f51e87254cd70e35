package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestCountBetween(t *testing.T) {
	eachTier(t, func(t *testing.T, tier Tier, rng *rand.Rand) {
		for _, n := range []int{0, 1, 63, 64, 77, 1000, 20_032} {
			bytes := randomBytes(t, rng, n)
			for width := 1; width <= 8; width *= 2 {
				for _, bigEndian := range []bool{false, true} {
					numbers := make([]uint64, n/width)
					for i, b := range bytes[:n/width*width] {
						place := i % width
						if bigEndian {
							place = width - 1 - place
						}
						numbers[i/width] |= uint64(b) << (8 * place)
					}
					largest := ^uint64(0) >> (64 - 8*width)
					bounds := append([]uint64{0, largest / 2, largest/2 + 1, largest}, numbers[:min(2, len(numbers))]...)
					slices.Sort(bounds)
					for i, low := range bounds {
						for _, high := range bounds[i:] {
							want := 0
							for _, number := range numbers {
								if low <= number && number <= high {
									want++
								}
							}
							if got := tier.CountBetween(bytes, width, bigEndian, low, high); got != want {
								t.Fatalf("%d bytes, width %d, big-endian %v: %d from %#x to %#x, want %d",
									n, width, bigEndian, got, low, high, want)
							}
						}
					}
				}
			}
		}
	})
}
