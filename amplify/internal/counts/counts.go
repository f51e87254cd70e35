// Package counts holds what a link with decoy states has counted, and reads that from a file.
package counts

import (
	"cmp"
	"math"
	"slices"

	"github.com/privamp/privamp/internal/diag"
)

// Counts are those of package amplify, which documents them.
type Counts struct {
	Intensities, Probabilities []float64
	KeyDetections, KeyErrors   []int64
	TestDetections, TestErrors []int64
}

// names are the names of the lists, in order.
var names = [...]string{
	"intensities", "probabilities", "key_detections", "key_errors", "test_detections", "test_errors",
}

// KeyBits returns the length of the key, which is the sum of KeyDetections.
func (c Counts) KeyBits() int { return int(min(Sum(c.KeyDetections), math.MaxInt)) }

// Sum adds up a list.
func Sum(counts []int64) (total int64) {
	for _, count := range counts {
		total += count
	}
	return total
}

func (c *Counts) tallies() [4]*[]int64 {
	return [...]*[]int64{&c.KeyDetections, &c.KeyErrors, &c.TestDetections, &c.TestErrors}
}

// Clone returns a copy that shares no list.
func (c Counts) Clone() Counts {
	c.Intensities, c.Probabilities = slices.Clone(c.Intensities), slices.Clone(c.Probabilities)
	for _, list := range c.tallies() {
		*list = slices.Clone(*list)
	}
	return c
}

// maxCount keeps every sum exact in a float64.
const maxCount = 1 << 50

// Check refuses impossible counts.
func (c Counts) Check() error {
	n := len(c.Intensities)
	if n != 2 && n != 3 {
		return diag.Invalid("intensities has %d values, and must have the signal and one or two decoys", n)
	}
	if len(c.Probabilities) != n {
		return diag.Invalid("probabilities has %d values, and intensities has %d", len(c.Probabilities), n)
	}
	tallies := c.tallies()
	for i, list := range tallies {
		name := names[2+i]
		if len(*list) != n {
			return diag.Invalid("%s has %d values, and intensities has %d", name, len(*list), n)
		}
		for k, count := range *list {
			if count < 0 || count > maxCount {
				return diag.Invalid("%s has %d for intensity %d, which is no possible count", name, count, k+1)
			}
			if isErrors := i%2 == 1; isErrors && count > (*tallies[i-1])[k] {
				return diag.Invalid("%s has %d for intensity %d, which is more than the %d in %s",
					name, count, k+1, (*tallies[i-1])[k], names[1+i])
			}
		}
	}
	if Sum(c.KeyDetections) == 0 {
		return diag.Invalid("key_detections add up to 0, so there is no key")
	}
	return cmp.Or(c.checkIntensities(), c.checkProbabilities())
}

func (c Counts) checkIntensities() error {
	const (
		brightest = 20   // far above any in use, and far below an overflow
		leastGap  = 1e-4 // of the brightest; the bounds divide by the gaps
	)
	mu := c.Intensities
	for k, value := range mu {
		if !(0 <= value && value <= brightest) {
			return diag.Invalid("intensities has %v, and each must be from 0 to %d photons", value, brightest)
		}
		if k > 0 && value > mu[k-1] {
			return diag.Invalid("intensities are %v, and must be in falling order, the signal first", mu)
		}
	}
	gap := leastGap * mu[0]
	switch {
	case len(mu) == 2 && mu[1] <= gap:
		return diag.Invalid("intensities are %v, and a single decoy must not be vacuum", mu)
	case mu[0]-mu[1] <= gap || len(mu) == 3 && mu[1]-mu[2] <= gap:
		return diag.Invalid("intensities are %v, and two of them are too close to tell apart", mu)
	case len(mu) == 3 && mu[0]-mu[1]-mu[2] <= gap:
		return diag.Invalid("intensities are %v, too close: the signal must exceed the sum of the decoys", mu)
	}
	return nil
}

func (c Counts) checkProbabilities() error {
	const least, tolerance = 1e-12, 1e-6
	total := 0.0
	for _, p := range c.Probabilities {
		if !(least <= p && p <= 1) {
			return diag.Invalid("probabilities has %v, and each must be above 0 and at most 1", p)
		}
		total += p
	}
	if math.Abs(total-1) > tolerance {
		return diag.Invalid("probabilities add up to %.7g, and must add up to 1", total)
	}
	return nil
}
