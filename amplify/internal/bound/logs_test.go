package bound

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

const exactBits = 400

// rootsOfTwo holds 2^(1/2), 2^(1/4), 2^(1/8) and so on: enough for every float64 with |x| ≥ 2^-12.
var rootsOfTwo = func() (roots [64]*big.Float) {
	root := big.NewFloat(2)
	for i := range roots {
		root = new(big.Float).SetPrec(exactBits).Sqrt(root)
		roots[i] = root
	}
	return roots
}()

// exactExp2 returns 2^x for x ≤ -1, with one factor for each set bit of the fraction.
func exactExp2(x float64) *big.Float {
	whole := math.Floor(x)
	fraction := x - whole
	power := big.NewFloat(1).SetPrec(exactBits)
	for _, root := range rootsOfTwo {
		fraction *= 2
		if fraction >= 1 {
			power.Mul(power, root)
			fraction--
		}
	}
	return power.SetMantExp(power, int(whole))
}

// atMost reports whether x ≤ y, but for the rounding errors of exactExp2.
func atMost(x, y *big.Float) bool {
	slack := new(big.Float).SetMantExp(y, 20-exactBits)
	return x.Cmp(slack.Add(slack, y)) <= 0
}

func TestSumsRoundUpAndDifferencesDown(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		a := -2 - math.Exp2(20*rng.Float64())
		// Just above minus a power of two, a - 1 needs one bit more than a float64 has.
		edge := rng.Float64() - float64(int(4)<<rng.IntN(18))
		for _, pair := range [][2]float64{{a, a - math.Exp2(17*rng.Float64()-10)}, {a, a - 1}, {edge, edge - 1}} {
			a, b := pair[0], pair[1]
			sum := new(big.Float).Add(exactExp2(a), exactExp2(b))
			if got := LogSum(a, b); !atMost(sum, exactExp2(got)) || atMost(sum, exactExp2(got+1e-9*a)) {
				t.Fatalf("LogSum(%v, %v) = %v is too low, or far too high", a, b, got)
			}
			difference := new(big.Float).Sub(exactExp2(a), exactExp2(b))
			got := logDifference(a, b)
			if !atMost(exactExp2(got), difference) || atMost(exactExp2(got-1e-9*a), difference) {
				t.Fatalf("logDifference(%v, %v) = %v is too high, or far too low", a, b, got)
			}
		}
	}
}
