package syndrome

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/privamp/privamp/internal/engine/bch"
)

const percent = RateUnit / 100

// The answers are worked out from docs/reference/formats.md.
func TestFramesAtTheirBoundaries(t *testing.T) {
	for _, c := range []struct{ keyBits, frames, frameBits, groups int }{
		{256, 1, 256, 1},
		{257, 1, 320, 1},
		{1<<21 - 1, 1, 1 << 21, 1},
		{1 << 21, 2, 1 << 20, 1},
		{1<<21 + 1, 2, 1<<20 + 64, 1},
		{17<<20 - 1, 16, 17 << 16, 1},
		{17 << 20, 17, 1 << 20, 2},
		{1<<25 - 1, 31, 1082432, 2},
		{1 << 25, 21, 1597888, 2},
		{3 << 28, 512, 3 << 19, 32},
	} {
		s := Shape{KeyBits: c.keyBits}
		if s.frames() != c.frames || s.frameBits() != c.frameBits || s.groups() != c.groups {
			t.Errorf("%+v: got %d frames of %d bits in %d groups", c, s.frames(), s.frameBits(), s.groups())
		}
	}
}

// eachChoice calls f for lengths and rates from the whole range.
func eachChoice(f func(Shape)) {
	rng := rand.New(rand.NewPCG(1, 2))
	for round := range 3000 {
		keyBits := int(MinKeyBits * math.Exp2(22*rng.Float64()))
		rate := int(MinRate * math.Pow(MaxRate/MinRate, rng.Float64()))
		f(Choose(keyBits, []int{MinRate, MaxRate, rate}[min(2, round%8)]))
	}
}

func TestGroupsCoverTheKey(t *testing.T) {
	eachChoice(func(s Shape) {
		next := 0
		for i := range s.groups() {
			first, frames := s.group(i)
			if first != next || frames < 1 || frames > groupFrames {
				t.Fatalf("%+v: group %d has %d frames from %d on", s, i, frames, first)
			}
			next += frames
		}
		if padding := next*s.frameBits() - s.KeyBits; padding < 0 || padding >= 64*next {
			t.Fatalf("%+v: the groups have %d bits of padding", s, padding)
		}
	})
}

func TestCheck(t *testing.T) {
	const columns = 100
	for s, isValid := range map[Shape]bool{
		{MinKeyBits, MinRate, 0, 1}:             true,
		{MinKeyBits - 1, MinRate, 0, 1}:         false,
		{MinKeyBits, MinRate - 1, 0, 1}:         false,
		{MinKeyBits, MaxRate, 0, 64}:            true,
		{MinKeyBits, MaxRate + 1, 0, 64}:        false,
		{MinKeyBits, MaxRate, 0, 65}:            false,
		{32 * columns, percent, 0, 0}:           false,
		{32 * columns, percent, -1, 1}:          false,
		{32 * columns, percent, 7, 1}:           false,
		{32 * columns, percent, 8, 0}:           true,
		{32 * columns, percent, 8, -1}:          false,
		{32 * columns, percent, columns - 1, 0}: true,
		{32 * columns, percent, columns, 0}:     true,
		{32 * columns, percent, columns + 1, 0}: false,
		{1<<21 - 1, percent, 1<<16 - 1, 0}:      true,
		{1<<21 - 1, percent, 1 << 16, 0}:        true, // the frame itself
	} {
		if err := s.Check(); (err == nil) != isValid {
			t.Errorf("%+v: got %v", s, err)
		}
	}
}

func TestChoicesLieBetweenTheEntropyAndTheKey(t *testing.T) {
	eachChoice(func(s Shape) {
		q := s.rate()
		entropy := float64(s.KeyBits) * (-q*math.Log2(q) - (1-q)*math.Log2(1-q))
		if err := s.Check(); err != nil || float64(s.Bits()) <= entropy || s.Bits() > s.frames()*s.frameBits() {
			t.Fatalf("%+v has %d bits for an entropy of %.0f: %v", s, s.Bits(), entropy, err)
		}
	})
}

// moreThan returns the binomial probability of more than k errors in n bits, for k above the mean.
func moreThan(k, n int, q float64) (sum float64) {
	logFactorial := func(i int) float64 {
		log, _ := math.Lgamma(float64(i + 1))
		return log
	}
	for i := k + 1; i <= min(n, k+200); i++ {
		ways := logFactorial(n) - logFactorial(i) - logFactorial(n-i)
		sum += math.Exp(ways + float64(i)*math.Log(q) + float64(n-i)*math.Log1p(-q))
	}
	return sum
}

// A BCH code fails only with more errors than it mends, so the promise of Choose can be calculated.
func TestABCHCodeAloneKeepsThePromise(t *testing.T) {
	checked := 0
	eachChoice(func(s Shape) {
		if s.Rows != 0 {
			return
		}
		checked++
		n := min(s.KeyBits, s.frameBits())
		if failure := float64(s.frames()) * moreThan(s.Mends, n, s.rate()); failure > 1e-3 || s.Mends > bch.MaxErrors {
			t.Fatalf("%+v fails with a probability of %.2g", s, failure)
		}
		if s.Mends > 1 && moreThan(s.Mends-1, n, s.rate()) < 1e-4 {
			t.Fatalf("%+v mends more errors than it needs to", s)
		}
	})
	if checked < 100 {
		t.Errorf("only %d shapes have no LDPC code", checked)
	}
}
