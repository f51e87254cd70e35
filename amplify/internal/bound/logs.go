package bound

import "math"

// Distances are held as logarithms to base 2, since 2^-800000 is an ordinary value here. The
// functions below round in a stated direction, and are exact where the true result is a power of two.

// Above and Below step past the rounding errors of a few operations that gave x.
func Above(x float64) float64 { return x + 1e-14*max(1, math.Abs(x)) }
func Below(x float64) float64 { return -Above(-x) }

// Log2 returns the logarithm of x, moved by round unless it is exact.
func Log2(x float64, round func(float64) float64) float64 {
	if fraction, exponent := math.Frexp(x); fraction == 0.5 {
		return float64(exponent - 1)
	}
	return round(math.Log2(x))
}

// LogSum returns at least Log2(2^a + 2^b).
func LogSum(a, b float64) float64 {
	a, b = max(a, b), min(a, b)
	switch {
	case math.IsInf(b, -1):
		return a
	case a == b:
		return a + 1
	}
	return Above(a + math.Log1p(math.Exp2(b-a))/math.Ln2)
}

// logDifference returns at most Log2(2^a - 2^b), and NaN or -Inf if that may not be positive.
func logDifference(a, b float64) float64 {
	switch {
	case math.IsInf(b, -1):
		return a
	case a-b == 1: // exact, as the two are within a factor of two, while a - 1 may round
		return b
	}
	return Below(a + math.Log2(-math.Expm1(math.Ln2*(Above(b)-a))))
}

// log2Continuity bounds how far the Shannon entropy of m bits moves when their distribution moves by
// a distance d: by d·m + h(d) ≤ d·(m + Log2(e/d)).
func log2Continuity(log2Distance float64, m int) float64 {
	if math.IsInf(log2Distance, -1) {
		return log2Distance
	}
	return Above(log2Distance + math.Log2(float64(m)+math.Log2E-log2Distance))
}
