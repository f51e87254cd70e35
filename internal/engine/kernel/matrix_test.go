package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestDot(t *testing.T) {
	eachTier(t, func(t *testing.T, tier Tier, rng *rand.Rand) {
		for n := range 300 {
			a, b := randomBytes(t, rng, n+rng.IntN(2)), randomBytes(t, rng, n)
			var want uint64
			for i := range 8 * n {
				want ^= byteBit(a, i) & byteBit(b, i)
			}
			if tier.Dot(a, b) != want || tier.Dot(b, a) != want {
				t.Fatalf("wrong for %d bytes", n)
			}
		}
	})
}

func TestMulAdd(t *testing.T) {
	eachTier(t, func(t *testing.T, tier Tier, rng *rand.Rand) {
		for _, shape := range [][3]int{{8, 1, 8}, {24, 11, 16}} {
			rows, aWords, bWords := shape[0], shape[1], shape[2]
			a := randomWords(t, rng, rows*aWords)
			b := randomWords(t, rng, 64*aWords*bWords)
			c := randomWords(t, rng, rows*bWords)
			want := slices.Clone(c)
			for i := range want {
				for k := range 64 * aWords {
					want[i] ^= bit(a[i/bWords*aWords:], k) * b[k*bWords+i%bWords]
				}
			}
			tier.MulAdd(c, a, b, rows, aWords, bWords, randomWords(t, rng, MatrixScratch(rows)))
			same(t, c, want, shape)
		}
	})
}
