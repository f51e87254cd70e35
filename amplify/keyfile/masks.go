package keyfile

import "math"

// Samples are secret, so these make their choices by arithmetic. A condition is 1 for yes and 0 for no.

// isBelow tests a < b, for numbers whose difference does not overflow.
func isBelow(a, b int64) uint { return uint(uint64(a-b) >> 63) }

func chooseBits(condition uint, yes, no uint64) uint64 { return no ^ (yes^no)&-uint64(condition) }

func chooseFloat(condition uint, yes, no float64) float64 {
	return math.Float64frombits(chooseBits(condition, math.Float64bits(yes), math.Float64bits(no)))
}

// negateIf works in two's complement.
func negateIf(condition uint, n uint64) uint64 { return chooseBits(condition, -n, n) }

func withSign(negative uint, magnitude float64) float64 {
	return math.Float64frombits(math.Float64bits(magnitude) | uint64(negative)<<63)
}

// toFloat is float64(n), which would branch on the top bit.
func toFloat(n uint64) float64 {
	return float64(float64(int64(n>>32))*(1<<32)) + float64(int64(n&math.MaxUint32))
}
