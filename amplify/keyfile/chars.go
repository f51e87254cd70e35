package keyfile

import "crypto/subtle"

// Characters may be secret, so these tests use neither branches nor tables. They give 1 for yes and 0 for no.

// between tests low ≤ c ≤ high: only then do both differences wrap around and set bit 31.
func between(c, low, high byte) uint {
	return uint((uint32(low)-1-uint32(c))&(uint32(c)-uint32(high)-1)) >> 31
}
func is(c, want byte) uint { return between(c, want, want) }
func isZero(n uint64) uint { return uint(^(n | -n) >> 63) }

func isDigit(c byte) uint      { return between(c, '0', '9') }
func isUpper(c byte) uint      { return between(c, 'A', 'Z') }
func isLower(c byte) uint      { return between(c, 'a', 'z') }
func isLetter(c byte) uint     { return isLower(c | 0x20) }
func isHexLetter(c byte) uint  { return between(c|0x20, 'a', 'f') }
func isSpace(c byte) uint      { return between(c, '\t', '\r') | is(c, ' ') }
func isPrintable(c byte) uint  { return between(c, ' ', '~') | isSpace(c) }
func isZeroDigit(c byte) uint  { return is(c, '0') }
func isNotASCII(c byte) uint   { return uint(c >> 7) }
func isWordLetter(c byte) uint { return isLetter(c) | isNotASCII(c) }

// A charset is a set of ASCII characters, held in registers rather than in a table.
type charset struct{ low, high uint64 }

func newCharset(chars string) (s charset) {
	for _, c := range []byte(chars) {
		// One of the two shifts is by 64 or more, and gives zero.
		s.low |= 1 << c
		s.high |= 1 << (c - 64)
	}
	return s
}

func (s charset) has(c byte) uint {
	word := s.low ^ (s.low^s.high)&-uint64(c>>6&1)
	return uint(word>>(c&63)) & uint(^c>>7)
}

// A digitFunc returns a character's value, and whether it is a digit at all.
type digitFunc func(c byte) (value, ok uint)

func bitDigit(c byte) (value, ok uint) { return uint(c & 1), between(c, '0', '1') }

func hexDigit(c byte) (value, ok uint) {
	letter := isHexLetter(c)
	return uint(c&15) + 9*letter, letter | isDigit(c)
}

// base64Digit takes both the standard alphabet and the one for URLs.
func base64Digit(c byte) (value, ok uint) {
	upper, lower, digit := isUpper(c), isLower(c), isDigit(c)
	plus, slash := is(c, '+')|is(c, '-'), is(c, '/')|is(c, '_')
	value = -upper&uint(c-'A') | -lower&uint(c-'a'+26) | -digit&uint(c-'0'+52) | -plus&62 | -slash&63
	return value, upper | lower | digit | plus | slash
}

// hasPrefix compares in constant time.
func hasPrefix(b []byte, prefix string) bool {
	return len(b) >= len(prefix) && subtle.ConstantTimeCompare(b[:len(prefix)], []byte(prefix)) == 1
}

// count returns how many bytes pass a test.
func count(b []byte, test func(byte) uint) (n int) {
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
