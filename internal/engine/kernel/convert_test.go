package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// passByBits is the definition of a pass, with half and gap in bits.
func passByBits(x []uint64, d Direction, half, gap int) {
	for n := range 64 * len(x) {
		i := 64*len(x) - 1 - n
		if d == Transposed {
			i = n
		}
		if i/half%2 == 0 {
			continue
		}
		j := i - half + gap
		if d == Forward {
			flip(x, j, bit(x, i))
		} else {
			flip(x, i, bit(x, j))
		}
	}
}

func TestPasses(t *testing.T) {
	eachTier(t, func(t *testing.T, tier Tier, rng *rand.Rand) {
		for d := range directionCount {
			for half := 4; half <= 32; half *= 2 {
				for _, gap := range []int{1, 2, 32, 63} {
					x := randomWords(t, rng, 6*half)
					want := slices.Clone(x)
					passByBits(want, d, 64*half, gap)
					tier.BitPass(x, d, half, gap)
					same(t, x, want, "BitPass", d, half, gap)
				}
				for gap := 1; gap < half; gap *= 2 {
					for _, n := range []int{half, half + 1, 4 * half, 6*half - 1} {
						x := randomWords(t, rng, n)
						want := slices.Clone(x)
						passByBits(want, d, 64*half, 64*gap)
						tier.Pass(x, d, half, gap)
						same(t, x, want, "Pass", d, half, gap, n)
					}
				}
			}
		}
	})
}

func TestConvert16(t *testing.T) {
	eachTier(t, func(t *testing.T, tier Tier, rng *rand.Rand) {
		for d := range directionCount {
			passes := [][2]int{{8, 2}, {4, 1}, {8, 4}, {2, 1}}
			if d == Transposed {
				slices.Reverse(passes)
			}
			for _, unit := range []int{4, 8, 12, 24} {
				for _, n := range []int{11, 32, 45} {
					x := randomWords(t, rng, n*unit)
					want := slices.Clone(x)
					for _, p := range passes {
						passByBits(want, d, 64*unit*p[0], 64*unit*p[1])
					}
					tier.Convert16(x, d, unit)
					same(t, x, want, d, unit, n)
				}
			}
		}
	})
}
