package kernel

import (
	"encoding/binary"
	"math/bits"
)

// These kernels cross the boundary between bytes, where bit 0 is the most significant, and words.
// The assembly takes multiples of eight words, and the portable code finishes what is left.

var (
	unpack       = portable(unpackGeneric)
	pack         = portable(packGeneric)
	swapReversed = portable(swapReversedGeneric)
)

// Unpack fills words with the bits of bytes, after skipping 0 to 7 of them.
func (t Tier) Unpack(words []uint64, bytes []byte, skip int) {
	require(0 <= skip && skip < 8 && 8*len(words)+(skip+7)/8 <= len(bytes))
	n := len(words) &^ 7
	unpack[t](words[:n], bytes, skip)
	if n < len(words) {
		unpackGeneric(words[n:], bytes[8*n:], skip)
	}
}

func unpackGeneric(words []uint64, bytes []byte, skip int) {
	for i := range words {
		words[i] = UnpackWord(bytes[8*i:], skip)
	}
}

// UnpackWord is [Tier.Unpack] for one word.
func UnpackWord(bytes []byte, skip int) uint64 {
	word := binary.BigEndian.Uint64(bytes)
	if skip > 0 {
		word = word<<skip | uint64(bytes[8])>>(8-skip)
	}
	return bits.Reverse64(word)
}

// Pack fills bytes with the first bits of words.
func (t Tier) Pack(bytes []byte, words []uint64) {
	require(len(bytes) <= 8*len(words))
	n := len(bytes) / 8 &^ 7
	pack[t](bytes, words[:n])
	if 8*n < len(bytes) {
		packGeneric(bytes[8*n:], words[n:len(bytes)/8])
		for i := len(bytes) &^ 7; i < len(bytes); i++ {
			bytes[i] = byte(bits.Reverse64(words[i/8]) >> (56 - i%8*8))
		}
	}
}

func packGeneric(bytes []byte, words []uint64) {
	for i, word := range words {
		binary.BigEndian.PutUint64(bytes[8*i:], bits.Reverse64(word))
	}
}

// Reverse reverses the order of all the bits of x.
func (t Tier) Reverse(x []uint64) {
	n, half := len(x)/2&^7, (len(x)+1)/2
	swapReversed[t](x[:n], x[len(x)-n:])
	swapReversedGeneric(x[n:half], x[len(x)-half:len(x)-n])
}

// swapReversedGeneric makes each of a and b the reverse of the other. They may share one word.
func swapReversedGeneric(a, b []uint64) {
	for i := range a {
		j := len(b) - 1 - i
		a[i], b[j] = bits.Reverse64(b[j]), bits.Reverse64(a[i])
	}
}
