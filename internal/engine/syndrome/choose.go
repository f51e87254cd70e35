package syndrome

import (
	"math"
	"slices"

	"github.com/privamp/privamp/internal/engine/bch"
	"github.com/privamp/privamp/internal/engine/ldpc"
)

// Choose returns a short shape that fails for at most one key in 1000, if the errors are independent and come
// at a rate from MinRate to MaxRate. The package comment explains its constants, and how to fit them again.
func Choose(keyBits, rate int) Shape {
	s := Shape{KeyBits: keyBits, Rate: rate}
	whole := s
	whole.Rows = s.columns()
	candidates := []Shape{whole}

	byBCH := s
	byBCH.Mends = s.mostErrors()
	if byBCH.Mends <= bch.MaxErrors {
		candidates = append(candidates, byBCH)
	}

	byLDPC := s
	byLDPC.Rows = int(math.Ceil(s.ldpcBits() / ldpc.Lanes))
	byLDPC.Mends = mendsFor(byLDPC.Rows)
	if byLDPC.Rows >= usefulRows && byLDPC.hasLDPC() {
		candidates = append(candidates, byLDPC)
	}
	return slices.MinFunc(candidates, func(a, b Shape) int { return a.frameBytes() - b.frameBytes() })
}

// usefulRows is the fewest with which short cycles do not spoil the decoding.
const usefulRows = 14

// mendsFor returns how many errors an LDPC code may leave. One with many rows is for a high rate, at which a
// long stretch of its chain can stay wrong.
func mendsFor(rows int) int {
	usual := min(16, 1+int(math.Sqrt(float64(rows))/2))
	return min(bch.MaxErrors, max(4, usual, rows/320))
}

func (s Shape) rate() float64 { return float64(s.Rate) / RateUnit }

// mostErrors returns the number that a frame exceeds too rarely to matter, or any above [bch.MaxErrors].
func (s Shape) mostErrors() (errors int) {
	n, q := float64(min(s.KeyBits, s.frameBits())), s.rate()
	exactly := math.Exp(n * math.Log1p(-q))
	tolerated := 4e-4 / float64(s.frames())
	for more := 1 - exactly; errors == 0 || more > tolerated && errors <= bch.MaxErrors; more -= exactly {
		exactly *= (n - float64(errors)) / float64(errors+1) * q / (1 - q)
		errors++
	}
	return errors
}

// efficiencies are those at which the profiles decode a frame of endless length in a few dozen sweeps.
var efficiencies = []struct{ rate, f float64 }{
	{0.0001, 1.6}, {0.0003, 1.4}, {0.001, 1.27}, {0.0035, 1.22}, {0.005, 1.17},
	{0.01, 1.093}, {0.012, 1.098}, {0.017, 1.098}, {0.02, 1.081}, {0.024, 1.105}, {0.11, 1.11},
}

// Efficiency returns f for such a frame, at a rate from 0.01% on.
func Efficiency(rate float64) float64 {
	i := 1
	for i < len(efficiencies)-1 && efficiencies[i].rate < rate {
		i++
	}
	a, b := efficiencies[i-1], efficiencies[i]
	return a.f + (b.f-a.f)*math.Log(rate/a.rate)/math.Log(b.rate/a.rate)
}

// ldpcBits is (3) of the package comment. It allows for a frame that has more errors than the mean, by some standard
// deviations. Those also cover the spread of the code's own threshold, and grow with the number of frames.
func (s Shape) ldpcBits() float64 {
	n, q := float64(min(s.KeyBits, s.frameBits())), s.rate()
	bitsPerError := math.Log2((1 - q) / q)
	entropy := n * (q*bitsPerError - math.Log2(1-q))
	deviations := math.Sqrt(4.6*4.6 + 3*math.Log(float64(s.frames())))
	spread := deviations * math.Sqrt(n*q*(1-q)) * bitsPerError

	// Short codes need more: for the long tail of a small count of errors, for their own weakness, and as the
	// rate departs from the 2% at which their profiles were fitted.
	tail := 1.06 * bitsPerError * bitsPerError
	weakness := min(50, 1250/math.Sqrt(n)-10)
	misfit := 35 * math.Abs(q-0.02) * math.Sqrt(min(n, 1e5))
	return Efficiency(q)*(entropy+spread) + tail + weakness + misfit
}
