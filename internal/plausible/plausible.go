// Package plausible refuses keys that are too regular for the entropy that they are said to have.
//
// A key can be written down lane by lane, a lane being the n_b bits at one position in a byte: first
// the number w_b that are set, then which of the strings of that weight it is. That takes at most
//
//	Σ n_b·h(w_b/n_b) + log2(n_b + 1)
//
// bits. Fewer than 2^c keys have a code shorter than c bits, so a key of min-entropy k has one
// shorter than k - margin with probability at most 2^-margin. A long code proves nothing.
package plausible

import (
	"math"

	"github.com/privamp/privamp/internal/engine/kernel"
)

// Margin is the usual margin.
const Margin = 64

// Weights counts the set bits in each lane.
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
	t.least = float64(minEntropy-margin) - 1e-13*float64(bits) - 1e-9 // with room for rounding errors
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

// Plausible reports whether a string of that length with these weights could have that min-entropy.
func (w *Weights) Plausible(bits, minEntropy int64) bool {
	return NewTest(bits, minEntropy, Margin).Passes(w)
}
