package kernel

import (
	"math/rand/v2"
	"testing"
)

func TestColumn(t *testing.T) {
	eachTier(t, func(t *testing.T, tier Tier, rng *rand.Rand) {
		for _, size := range []int{64, 128, 448} {
			x, s := randomBytes(t, rng, size), randomBytes(t, rng, size)
			bitOf := func(word []byte, power int) uint64 { return uint64(word[7-power/8] >> (power % 8) & 1) }
			want := make([]uint64, 2)
			for at := 0; at < size; at += 8 {
				for i := range 64 {
					for j := range 64 {
						flip(want, i+j, bitOf(x[at:], i)&bitOf(s[size-8-at:], j))
					}
				}
			}
			hi, lo := tier.Column(x, s)
			same(t, []uint64{lo, hi}, want, size)
		}
	})
}
