package amplify

import (
	"cmp"
	"math"
	"slices"
)

// DecoyCounts have one value in each list for each of two or three intensities, the brightest first.
// [ReadDecoyCounts] reads them from a file. Errors name a list as JSON does.
type DecoyCounts struct {
	// Intensities are mean numbers of photons in a pulse, and Probabilities say how often each was sent.
	Intensities   []float64 `json:"intensities"`
	Probabilities []float64 `json:"probabilities"`
	// The key basis gives the key. Its errors are those that error correction found.
	KeyDetections []int64 `json:"key_detections"`
	KeyErrors     []int64 `json:"key_errors"`
	// The test basis is disclosed.
	TestDetections []int64 `json:"test_detections"`
	TestErrors     []int64 `json:"test_errors"`
}

// decoyFields are the names of the lists, in order.
var decoyFields = [...]string{
	"intensities", "probabilities", "key_detections", "key_errors", "test_detections", "test_errors",
}

// KeyBits returns the length of the key, which is the sum of KeyDetections.
func (c DecoyCounts) KeyBits() int { return int(min(sum(c.KeyDetections), math.MaxInt)) }

func sum(counts []int64) (total int64) {
	for _, count := range counts {
		total += count
	}
	return total
}

func (c *DecoyCounts) tallies() [4]*[]int64 {
	return [...]*[]int64{&c.KeyDetections, &c.KeyErrors, &c.TestDetections, &c.TestErrors}
}

func (c DecoyCounts) clone() DecoyCounts {
	c.Intensities, c.Probabilities = slices.Clone(c.Intensities), slices.Clone(c.Probabilities)
	for _, list := range c.tallies() {
		*list = slices.Clone(*list)
	}
	return c
}

// maxDecoyCount keeps every sum exact in a float64.
const maxDecoyCount = 1 << 50

// check refuses counts that cannot be.
func (c DecoyCounts) check() error {
	n := len(c.Intensities)
	if n != 2 && n != 3 {
		return errorf(ErrInvalid, "intensities has %d values, and must have the signal and one or two decoys", n)
	}
	if len(c.Probabilities) != n {
		return errorf(ErrInvalid, "probabilities has %d values, and intensities has %d", len(c.Probabilities), n)
	}
	tallies := c.tallies()
	for i, list := range tallies {
		name := decoyFields[2+i]
		if len(*list) != n {
			return errorf(ErrInvalid, "%s has %d values, and intensities has %d", name, len(*list), n)
		}
		for k, count := range *list {
			if count < 0 || count > maxDecoyCount {
				return errorf(ErrInvalid, "%s has %d for intensity %d, which is no possible count", name, count, k+1)
			}
			if isErrors := i%2 == 1; isErrors && count > (*tallies[i-1])[k] {
				return errorf(ErrInvalid, "%s has %d for intensity %d, which is more than the %d in %s",
					name, count, k+1, (*tallies[i-1])[k], decoyFields[1+i])
			}
		}
	}
	if sum(c.KeyDetections) == 0 {
		return errorf(ErrInvalid, "key_detections add up to 0, so there is no key")
	}
	return cmp.Or(c.checkIntensities(), c.checkProbabilities())
}

func (c DecoyCounts) checkIntensities() error {
	const (
		brightest = 20   // far above any in use, and far below an overflow
		leastGap  = 1e-4 // of the brightest; the bounds divide by the gaps
	)
	mu := c.Intensities
	for k, value := range mu {
		if !(0 <= value && value <= brightest) {
			return errorf(ErrInvalid, "intensities has %v, and each must be from 0 to %d photons", value, brightest)
		}
		if k > 0 && value > mu[k-1] {
			return errorf(ErrInvalid, "intensities are %v, and must be in falling order, the signal first", mu)
		}
	}
	gap := leastGap * mu[0]
	switch {
	case len(mu) == 2 && mu[1] <= gap:
		return errorf(ErrInvalid, "intensities are %v, and a single decoy must not be vacuum", mu)
	case mu[0]-mu[1] <= gap || len(mu) == 3 && mu[1]-mu[2] <= gap:
		return errorf(ErrInvalid, "intensities are %v, and two of them are too close to tell apart", mu)
	case len(mu) == 3 && mu[0]-mu[1]-mu[2] <= gap:
		return errorf(ErrInvalid, "intensities are %v, too close: the signal must exceed the sum of the decoys", mu)
	}
	return nil
}

func (c DecoyCounts) checkProbabilities() error {
	const least, tolerance = 1e-12, 1e-6
	total := 0.0
	for _, p := range c.Probabilities {
		if !(least <= p && p <= 1) {
			return errorf(ErrInvalid, "probabilities has %v, and each must be above 0 and at most 1", p)
		}
		total += p
	}
	if math.Abs(total-1) > tolerance {
		return errorf(ErrInvalid, "probabilities add up to %.7g, and must add up to 1", total)
	}
	return nil
}
