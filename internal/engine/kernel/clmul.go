package kernel

import "math/bits"

var clmuls = portable(clmul)

// Clmul returns the carry-less product of a and b.
func (t Tier) Clmul(a, b uint64) (hi, lo uint64) { return clmuls[t](a, b) }

// clmul returns the carry-less product of a and b, in constant time.
//
// It splits each factor into four combs with a tooth at every fourth bit, and multiplies combs as
// integers. A column of such a product sums at most 15 bits, so its carries stay in the three bits
// before the next column. For that the top four bits of a are left out, and added separately.
func clmul(a, b uint64) (hi, lo uint64) {
	const comb = 0x1111111111111111
	a0, a1, a2, a3 := a&(comb>>4), a&(comb>>4<<1), a&(comb>>4<<2), a&(comb>>4<<3)
	b0, b1, b2, b3 := b&comb, b&(comb<<1), b&(comb<<2), b&(comb<<3)

	hi, lo = dot4(a>>60<<60, b0, a>>60<<60, b1, a>>60<<60, b2, a>>60<<60, b3)
	h0, l0 := dot4(a0, b0, a1, b3, a2, b2, a3, b1)
	h1, l1 := dot4(a0, b1, a1, b0, a2, b3, a3, b2)
	h2, l2 := dot4(a0, b2, a1, b1, a2, b0, a3, b3)
	h3, l3 := dot4(a0, b3, a1, b2, a2, b1, a3, b0)
	hi ^= h0&comb ^ h1&(comb<<1) ^ h2&(comb<<2) ^ h3&(comb<<3)
	lo ^= l0&comb ^ l1&(comb<<1) ^ l2&(comb<<2) ^ l3&(comb<<3)
	return hi, lo
}

// dot4 returns the XOR of four integer products.
func dot4(a0, b0, a1, b1, a2, b2, a3, b3 uint64) (hi, lo uint64) {
	h0, l0 := bits.Mul64(a0, b0)
	h1, l1 := bits.Mul64(a1, b1)
	h2, l2 := bits.Mul64(a2, b2)
	h3, l3 := bits.Mul64(a3, b3)
	return h0 ^ h1 ^ h2 ^ h3, l0 ^ l1 ^ l2 ^ l3
}
