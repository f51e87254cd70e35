package padstate

import "encoding/binary"

// HasZeroWord returns 1 if one of the whole words of b is zero, or else 0. Spent ranges are zeroed and
// have at least 16 bytes, while a random word is zero with probability 2^-64.
func HasZeroWord(b []byte) uint64 {
	nonzero := ^uint64(0) // in the top bit
	at := func(i int) uint64 {
		word := binary.LittleEndian.Uint64(b[i:])
		return word | -word
	}
	for ; len(b) >= 32; b = b[32:] {
		nonzero &= at(0) & at(8) & at(16) & at(24)
	}
	for ; len(b) >= 8; b = b[8:] {
		nonzero &= at(0)
	}
	return ^nonzero >> 63
}
