package sniff

import "crypto/subtle"

// Characters may be secret, so these tests use neither branches nor tables. They give 1 for yes and 0 for no.

// Between tests low ≤ c ≤ high: only then do both differences wrap around and set bit 31.
func Between(c, low, high byte) uint {
	return uint((uint32(low)-1-uint32(c))&(uint32(c)-uint32(high)-1)) >> 31
}
func Is(c, want byte) uint { return Between(c, want, want) }
func IsZero(n uint64) uint { return uint(^(n | -n) >> 63) }

func IsDigit(c byte) uint      { return Between(c, '0', '9') }
func IsUpper(c byte) uint      { return Between(c, 'A', 'Z') }
func IsLower(c byte) uint      { return Between(c, 'a', 'z') }
func IsLetter(c byte) uint     { return IsLower(c | 0x20) }
func IsHexLetter(c byte) uint  { return Between(c|0x20, 'a', 'f') }
func IsSpace(c byte) uint      { return Between(c, '\t', '\r') | Is(c, ' ') }
func isPrintable(c byte) uint  { return Between(c, ' ', '~') | IsSpace(c) }
func IsControl(c byte) uint    { return Between(c, 1, '\t'-1) | Between(c, '\r'+1, ' '-1) }
func IsZeroDigit(c byte) uint  { return Is(c, '0') }
func isNotASCII(c byte) uint   { return uint(c >> 7) }
func IsWordLetter(c byte) uint { return IsLetter(c) | isNotASCII(c) }

// A Charset is a set of ASCII characters, held in registers rather than in a table.
type Charset struct{ low, high uint64 }

func NewCharset(chars string) (s Charset) {
	for _, c := range []byte(chars) {
		// One of the two shifts is by 64 or more, and gives zero.
		s.low |= 1 << c
		s.high |= 1 << (c - 64)
	}
	return s
}

func (s Charset) Has(c byte) uint {
	word := s.low ^ (s.low^s.high)&-uint64(c>>6&1)
	return uint(word>>(c&63)) & uint(^c>>7)
}

func HexDigit(c byte) (value, ok uint) {
	letter := IsHexLetter(c)
	return uint(c&15) + 9*letter, letter | IsDigit(c)
}

// HasPrefix compares in constant time.
func HasPrefix(b []byte, prefix string) bool {
	return len(b) >= len(prefix) && subtle.ConstantTimeCompare(b[:len(prefix)], []byte(prefix)) == 1
}

// Count returns how many bytes pass a test.
func Count(b []byte, test func(byte) uint) (n int) {
	for _, c := range b {
		n += int(test(c))
	}
	return n
}

// contains searches in constant time.
func contains(b []byte, text string) bool {
	found := 0
	for i := range len(b) - len(text) + 1 {
		found |= subtle.ConstantTimeCompare(b[i:i+len(text)], []byte(text))
	}
	return found == 1
}
