package kernel

import "encoding/binary"

// An Element128 is an element of GF(2^128) = GF(2)[x] / (x^128 + x^7 + x^2 + x + 1), lower word
// first. As bytes it is a little-endian integer whose bit i is the coefficient of x^i.
type Element128 = [2]uint64

var (
	mul128    = portable(mul128Generic)
	horner128 table[func(lo, hi uint64, blocks []byte, powers *[32]Element128) (uint64, uint64)]
)

// Load128 reads an element from 16 bytes.
func Load128(b []byte) Element128 {
	return Element128{binary.LittleEndian.Uint64(b), binary.LittleEndian.Uint64(b[8:])}
}

// Bytes128 returns an element's 16 bytes.
func Bytes128(e Element128) (b [16]byte) {
	binary.LittleEndian.PutUint64(b[:], e[0])
	binary.LittleEndian.PutUint64(b[8:], e[1])
	return b
}

// Mul128 returns a·b.
func (t Tier) Mul128(a, b Element128) Element128 {
	lo, hi := mul128[t](a[0], a[1], b[0], b[1])
	return Element128{lo, hi}
}

func mul128Generic(aLo, aHi, bLo, bHi uint64) (lo, hi uint64) {
	p1, p0 := clmul(aLo, bLo)
	p3, p2 := clmul(aHi, bHi)
	m1, m0 := clmul(aLo^aHi, bLo^bHi)
	p1, p2 = p1^m0^p0^p2, p2^m1^p1^p3 // adds Karatsuba's middle term

	// x^128 = x^7 + x^2 + x + 1
	times := func(w uint64) (hi, lo uint64) { return w>>57 ^ w>>62 ^ w>>63, w<<7 ^ w<<2 ^ w<<1 ^ w }
	h3, l3 := times(p3)
	h2, l2 := times(p2 ^ h3)
	return p0 ^ l2, p1 ^ l3 ^ h2
}

// Powers128 holds u^32, u^31, … u for a point u.
type Powers128 [32]Element128

// SetPowers128 fills p with the powers of u.
func (t Tier) SetPowers128(p *Powers128, u Element128) {
	p[31] = u
	for i := 30; i >= 0; i-- {
		p[i] = t.Mul128(p[i+1], u)
	}
}

// Horner128 takes sum = (sum + block)·u for each 16-byte block in turn, and returns the sum.
func (t Tier) Horner128(sum Element128, blocks []byte, p *Powers128) Element128 {
	require(len(blocks)%16 == 0)
	f := horner128[t]
	n := len(blocks) &^ (32*16 - 1) // the assembly takes 32 blocks at a time
	if f != nil && n > 0 {
		sum[0], sum[1] = f(sum[0], sum[1], blocks[:n], (*[32]Element128)(p))
		blocks = blocks[n:]
	}
	for ; len(blocks) > 0; blocks = blocks[16:] {
		b := Load128(blocks)
		sum = t.Mul128(Element128{sum[0] ^ b[0], sum[1] ^ b[1]}, p[31])
	}
	return sum
}
