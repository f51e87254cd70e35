// Package share takes exact shares of counts. A share is read as the decimal that it stands for: 0.7 of 1000
// is 700, although the nearest float64 is below 0.7.
package share

import (
	"fmt"
	"math/big"
	"strconv"
)

// Valid reports whether x is from 0 to 1. The other functions require that.
func Valid(x float64) bool { return 0 <= x && x <= 1 }

// Down returns ⌊n·x⌋.
func Down(n int, x float64) int {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', -1, 64))
	product := new(big.Int).Mul(r.Num(), big.NewInt(int64(n)))
	return int(product.Div(product, r.Denom()).Int64())
}

// Up returns ⌈n·x⌉.
func Up(n int, x float64) int { return -Down(-n, x) }

// Percent writes a share for people.
func Percent(x float64) string { return fmt.Sprintf("%.4g%%", 100*x) }
