package kernel

import (
	"bytes"
	"math/rand/v2"
	"testing"
)

func TestShifted(t *testing.T) {
	eachTier(t, func(t *testing.T, tier Tier, rng *rand.Rand) {
		for n := range 140 {
			for _, spare := range []int{0, 1, 2} {
				src, copied, added := randomBytes(t, rng, n+spare), randomBytes(t, rng, n), randomBytes(t, rng, n)
				for skip := range 8 {
					wantCopied, wantAdded := make([]byte, n), bytes.Clone(added)
					for i := range min(8*n, 8*len(src)-skip) {
						b := byte(byteBit(src, skip+i)) << (7 - i%8)
						wantCopied[i/8] |= b
						wantAdded[i/8] ^= b
					}
					tier.CopyShifted(copied, src, skip)
					tier.AddShifted(added, src, skip)
					if !bytes.Equal(copied, wantCopied) || !bytes.Equal(added, wantAdded) {
						t.Fatalf("wrong for %d bytes of %d, after %d bits", n, len(src), skip)
					}
				}
			}
		}
	})
}
