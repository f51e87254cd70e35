package plausible

import "math"

// timesLog2 returns n·log2(n), and 0 for 0. Weights are secret, and package math branches on its
// arguments, so this uses only multiplications and additions of normal numbers.
func timesLog2(n int64) float64 {
	// Write n, or 1 for 0, as 2^exponent·(1 + z), with 1 + z between √½ and √2.
	raw := int64(math.Float64bits(float64(n - (n-1)>>63)))
	exponent := (raw - int64(math.Float64bits(math.Sqrt2/2))) >> 52
	z := math.Float64frombits(uint64(raw-exponent<<52)) - 1

	// ln(1 + z) = z - z²/2 + z³/3 - …
	var odd, even float64
	for i := len(reciprocals) - 2; i >= 0; i -= 2 {
		odd, even = odd*(z*z)+reciprocals[i], even*(z*z)+reciprocals[i+1]
	}
	return float64(n) * (float64(exponent) + z*(odd-z*even)*math.Log2E)
}

// reciprocals has enough terms for |z| ≤ √2 - 1 to leave an error below 10^-15.
var reciprocals = func() (r [36]float64) {
	for i := range r {
		r[i] = 1 / float64(i+1)
	}
	return r
}()
