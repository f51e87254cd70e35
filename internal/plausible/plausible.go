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

	"github.com/privamp/privamp/internal/kernel"
)

// Margin is the usual margin.
const Margin = 64

// Weights counts the set bits in each lane.
type Weights [8]uint64

// Add counts more of the string.
func (w *Weights) Add(tier kernel.Tier, bytes []byte) {
	for lane, count := range tier.LaneWeights(bytes) {
		w[lane] += count
	}
}

// codeBits returns the length of the code for a string of so many bits, or a little more.
func (w *Weights) codeBits(bits int64) float64 {
	total := 1e-13*float64(bits) + 1e-9 // more than the rounding errors
	for lane, ones := range w {
		n := (bits + 7 - int64(lane)) / 8
		total += timesLog2(n) - timesLog2(int64(ones)) - timesLog2(n-int64(ones)) + math.Log2(float64(n+1))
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

// Plausible reports whether a string of so many bits passes for one with that min-entropy.
func (w *Weights) Plausible(bits, minEntropy, margin int64) bool {
	return w.codeBits(bits) >= float64(minEntropy-margin)
}
