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

// Each kernel that does several passes at once is given with their halves and gaps, in its coefficients.
func TestFusedPasses(t *testing.T) {
	eachTier(t, func(t *testing.T, tier Tier, rng *rand.Rand) {
		check := func(kernel func([]uint64, Direction), words, unitBits int, passes ...pass) {
			for d := range directionCount {
				x := randomWords(t, rng, words)
				want := slices.Clone(x)
				for i := range passes {
					if d == Transposed {
						i = len(passes) - 1 - i
					}
					passByBits(want, d, unitBits*passes[i].half, unitBits*passes[i].gap)
				}
				kernel(x, d)
				same(t, x, want, d, passes, unitBits, words)
			}
		}
		for _, unit := range []int{4, 8, 12, 24} {
			convert16 := func(x []uint64, d Direction) { tier.Convert16(x, d, unit) }
			for _, n := range []int{11, 32, 45} {
				check(convert16, n*unit, 64*unit, []pass{{8, 2}, {4, 1}, {8, 4}, {2, 1}}...)
			}
			expand256 := func(x []uint64, d Direction) { tier.Expand256(x, d, unit) }
			check(expand256, (512+rng.IntN(256))*unit, 64*unit, []pass{{128, 8}, {64, 4}, {32, 2}, {16, 1}}...)
		}
		check(tier.ExpandBits, 512, 1, []pass{{8192, 32}, {4096, 16}, {2048, 8}, {1024, 4}, {512, 2}, {256, 1}}...)
	})
}
