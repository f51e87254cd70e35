package scan

import (
	"math"

	"github.com/privamp/privamp/internal/sniff"
)

// WholeOf returns the sign and the magnitude of a number with the bits n, and whether it is whole.
func WholeOf(t sniff.NumberType, n uint64) (negative uint, magnitude uint64, ok uint) {
	unused := 64 - 8*t.Width
	switch {
	case t.Float:
		x := FloatOf(t, n)
		size := math.Abs(x)
		whole := int64(size)
		isWhole := sniff.IsZero(math.Float64bits(size) ^ math.Float64bits(float64(whole)))
		return uint(math.Float64bits(x) >> 63), uint64(whole), isWhole
	case t.Signed:
		extended := int64(n<<unused) >> unused
		negative = uint(uint64(extended) >> 63)
		return negative, NegateIf(negative, uint64(extended)), 1
	}
	return 0, n, 1
}

// FloatOf is for floats of 32 or 64 bits.
func FloatOf(t sniff.NumberType, n uint64) float64 {
	if t.Width == 4 {
		return float64(math.Float32frombits(uint32(n)))
	}
	return math.Float64frombits(n)
}

// RealOf returns the value of a number with the bits n.
func RealOf(t sniff.NumberType, n uint64) float64 {
	if t.Float {
		return FloatOf(t, n)
	}
	negative, magnitude, _ := WholeOf(t, n)
	return withSign(negative, toFloat(magnitude))
}
