package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestGuess(t *testing.T) {
	eachTier(t, func(t *testing.T, tier Tier, rng *rand.Rand) {
		for columns := range 20 {
			certainty := int16(1 + rng.IntN(math.MaxInt16)>>rng.IntN(15))
			beliefs, got := make([]int16, Lanes*columns), make([]Guess, columns)
			want := make([]Guess, columns)
			for i := range beliefs {
				choices := []int16{int16(rng.Uint32()), math.MinInt16, 0, certainty, -certainty, certainty - 1, 1 - certainty}
				beliefs[i] = choices[rng.IntN(len(choices))]
				for j, isSet := range []bool{beliefs[i] < 0, -certainty < beliefs[i] && beliefs[i] < certainty} {
					if isSet {
						want[i/Lanes][j] |= 1 << (i % Lanes)
					}
				}
			}
			if tier.Guess(got, beliefs, certainty); !slices.Equal(got, want) {
				t.Fatalf("got %x, want %x", got, want)
			}
		}
	})
}
