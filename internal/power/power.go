// Package power writes numbers as powers of two.
package power

import (
	"math"
	"strconv"
)

// Format writes the number with this logarithm, such as "2^-64.5". It rounds the exponent up to two
// decimals, so that an upper bound stays true.
func Format(log2 float64) string {
	const noNegativeZero = 0
	return "2^" + strconv.FormatFloat(math.Ceil(100*log2)/100+noNegativeZero, 'f', -1, 64)
}
