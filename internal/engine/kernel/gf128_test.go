package kernel

import (
	"math/rand/v2"
	"testing"
	"unsafe"
)

func mul128ByBits(a, b Element128) (product Element128) {
	for i := range 128 {
		product[0] ^= a[0] * bit(b[:], i)
		product[1] ^= a[1] * bit(b[:], i)
		a = Element128{a[0]<<1 ^ a[1]>>63*0x87, a[1]<<1 | a[0]>>63}
	}
	return product
}

func TestHorner128(t *testing.T) {
	eachTier(t, func(t *testing.T, tier Tier, rng *rand.Rand) {
		for _, n := range []int{0, 1, 31, 32, 33, 128} {
			blocks := randomBytes(t, rng, 16*n)
			u := Element128(randomWords(t, rng, 2))
			start := Element128(randomWords(t, rng, 2))
			want := start
			for i := range n {
				for j, b := range blocks[16*i:][:16] {
					want[j/8] ^= uint64(b) << (j % 8 * 8)
				}
				want = mul128ByBits(want, u)
			}
			p := (*Powers128)(unsafe.Pointer(&randomWords(t, rng, 64)[0]))
			tier.SetPowers128(p, u)
			got := tier.Horner128(start, blocks, p)
			same(t, got[:], want[:], n)
		}
	})
}
