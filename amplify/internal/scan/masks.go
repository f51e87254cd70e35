package scan

import "math"

// Samples are secret, so these make their choices by arithmetic. A condition is 1 for yes and 0 for no.

// IsBelow tests a < b, for numbers whose difference does not overflow.
func IsBelow(a, b int64) uint { return uint(uint64(a-b) >> 63) }

func ChooseBits(condition uint, yes, no uint64) uint64 { return no ^ (yes^no)&-uint64(condition) }

func chooseFloat(condition uint, yes, no float64) float64 {
	return math.Float64frombits(ChooseBits(condition, math.Float64bits(yes), math.Float64bits(no)))
}

// NegateIf returns -n, in two's complement, if the condition is 1.
func NegateIf(condition uint, n uint64) uint64 { return ChooseBits(condition, -n, n) }

func withSign(negative uint, magnitude float64) float64 {
	return math.Float64frombits(math.Float64bits(magnitude) | uint64(negative)<<63)
}

// toFloat is float64(n), which would branch on the top bit.
func toFloat(n uint64) float64 {
	return float64(float64(int64(n>>32))*(1<<32)) + float64(int64(n&math.MaxUint32))
}

// The low bit and the top bit of each byte of a word.
const (
	ones = 0x0101010101010101
	tops = 0x8080808080808080
)

// bytesBelow sets the top bit of each byte of a word that is less than limit, which is at most 0x80. With the top bits
// set first, no borrow leaves its byte.
func bytesBelow(word uint64, limit byte) uint64 {
	return ^((word | tops) - ones*uint64(limit) | word) & tops
}

// bytesEqual sets the top bit of each byte of a word that is c.
func bytesEqual(word uint64, c byte) uint64 { return bytesBelow(word^ones*uint64(c), 1) }
