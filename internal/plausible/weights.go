package plausible

import (
	"math"

	"github.com/privamp/privamp/internal/engine/kernel"
)

// Margin is the usual margin.
const Margin = 64

// nameBits is the length of the name of the code that a [Test] tries.
const nameBits = 1

// Weights counts the set bits at each place in a byte.
type Weights [8]uint64

// Add counts more of the string.
func (w *Weights) Add(tier kernel.Tier, bytes []byte) { tier.AddLaneWeights((*[8]uint64)(w), bytes) }

// A Test is the check for strings of one length and min-entropy.
type Test struct {
	lanes           [8]int64
	sizes, inverses [8]float64 // of the lanes
	fixed           float64    // the terms that do not depend on the weights
	least           float64    // what Σ n_b·h(w_b/n_b) must reach
	hasQuick        bool
}

// NewTest returns the test that refuses a true string with probability at most 2^-margin.
func NewTest(bits, minEntropy, margin int64) *Test {
	t := &Test{hasQuick: quickError*float64(bits) <= float64(margin-Margin)}
	t.least = float64(minEntropy-margin-nameBits) - 1e-13*float64(bits) - 1e-9 // with room for rounding errors
	for lane := range t.lanes {
		n := (bits + 7 - int64(lane)) / 8
		t.lanes[lane] = n
		t.sizes[lane] = float64(n)
		t.inverses[lane] = 1 / float64(max(1, n))
		t.fixed += timesLog2(n)
		t.least -= math.Log2(float64(n + 1))
	}
	return t
}

// Passes reports whether a string with these weights is plausible.
func (t *Test) Passes(w *Weights) bool {
	return t.hasQuick && t.quickEntropy(w) >= t.least || t.entropy(w) >= t.least
}

// entropy returns Σ n_b·h(w_b/n_b).
func (t *Test) entropy(w *Weights) float64 {
	total := t.fixed
	for lane, n := range t.lanes {
		total -= timesLog2(int64(w[lane])) + timesLog2(n-int64(w[lane]))
	}
	return total
}

// quickError is the most that quickEntropy falls short by, for each bit. The quick test is used only
// if the margin has room for that, so that the time a true string takes is almost surely constant.
const quickError = 0.037

// quickEntropy is a lower bound from the series h(p) = 1 - Σ d^2k / (2k·(2k-1)·ln 2), d = 1 - 2p. Its
// coefficients add up to 1, and every higher power is replaced by d^6.
func (t *Test) quickEntropy(w *Weights) (total float64) {
	const c2, c4 = math.Log2E / 2, math.Log2E / 12
	for lane := range w {
		d := float64(t.lanes[lane]-2*int64(w[lane])) * t.inverses[lane]
		d *= d
		total += t.sizes[lane] * (1 - d*(c2+d*(c4+d*(1-c2-c4))))
	}
	return total
}

// Plausible reports whether a string of that length with these weights could have that min-entropy.
func (w *Weights) Plausible(bits, minEntropy int64) bool {
	return NewTest(bits, minEntropy, Margin).Passes(w)
}

// Ones returns the number of set bits.
func (w *Weights) Ones() int64 { return int64(w[0] + w[1] + w[2] + w[3] + w[4] + w[5] + w[6] + w[7]) }

// Saving returns what the code of a [Test] saves on a string of that length with these weights. It may be negative.
func (w *Weights) Saving(bits int64) float64 {
	t := NewTest(bits, bits, 0)
	return t.least - t.entropy(w)
}

// BiasSaving returns what the code with no lag and one lane saves on a string with so many bits set.
func BiasSaving(ones, bits int64) float64 {
	return exactSaving([]int64{ones}, bits) - exactPrice(1, bits) - lagNameBits(bits)
}
