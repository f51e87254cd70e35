// Package health runs the two continuous health tests of NIST SP 800-90B, §4.4, on a string of samples.
//
// Both assume that every sample has a min-entropy of H bits. The repetition count test fails at 1 + ⌈-log2(α)/H⌉
// equal samples in a row. The adaptive proportion test cuts the samples into windows, and fails if a window's first
// value is too common in it. No branch or address depends on a sample.
package health

import (
	"math"

	"github.com/privamp/privamp/internal/diag"
)

const (
	// Log2Alpha gives α, the chance of a false alarm for each sample or window. It is the least that NIST recommends.
	Log2Alpha = -40
	// StartSamples is how many must pass before any is used.
	StartSamples = 1024
)

// Tests holds the state of both. Copying it copies that.
type Tests struct {
	width, window      int
	entropy            float64
	mostRun, mostCount int64 // that pass

	pending     uint64 // the start of a sample, in its low bits
	pendingBits int
	last, first uint64 // the latest sample, and its window's first
	run, count  int64  // of those values
	place       int    // in the window
}

// New returns the tests for samples of 1 to 64 bits, which each have so much min-entropy.
func New(width int, entropy float64) Tests {
	t := Tests{width: width, window: 512, entropy: entropy}
	if width == 1 {
		t.window = 1024
	}
	t.mostRun = repetitionCutoff(entropy, Log2Alpha) - 1
	t.mostCount = proportionCutoff(t.window, entropy, Log2Alpha) - 1
	return t
}

func repetitionCutoff(entropy, log2Alpha float64) int64 {
	return 1 + int64(min(math.Ceil(-log2Alpha/entropy), 1<<62))
}

// proportionCutoff returns the least C with P(Binomial(window, 2^-entropy) ≥ C) ≤ α. The count starts at 1 with the
// first sample itself, so C is at least 2.
func proportionCutoff(window int, entropy, log2Alpha float64) int64 {
	logP, logQ := -entropy*math.Ln2, math.Log1p(-math.Exp2(-entropy))
	logFactorial := func(n int) float64 {
		value, _ := math.Lgamma(float64(n + 1))
		return value
	}
	tail := 0.0
	for c := window; c > 1; c-- {
		logChoices := logFactorial(window) - logFactorial(c) - logFactorial(window-c)
		tail += math.Exp(logChoices + float64(c)*logP + float64(window-c)*logQ)
		if tail > math.Exp2(log2Alpha) {
			return int64(c + 1)
		}
	}
	return 2
}

// StartBytes returns the length of the samples that must pass before any is used.
func (t *Tests) StartBytes() int { return StartSamples * t.width / 8 }

// Add tests so many more bits, top bit first. An error matches [diag.ErrImplausibleKey].
func (t *Tests) Add(data []byte, bits int) error {
	var runs, counts int64 // negative after a failure
	for at := 0; at < bits; {
		n := min(8-at%8, bits-at, t.width-t.pendingBits)
		t.pending = t.pending<<n | uint64(data[at/8]<<(at%8)>>(8-n))
		t.pendingBits += n
		at += n
		if t.pendingBits == t.width {
			t.take(t.pending)
			runs |= t.mostRun - t.run
			counts |= t.mostCount - t.count
			t.pending, t.pendingBits = 0, 0
		}
	}
	switch {
	case runs < 0:
		return diag.Errorf(diag.ErrImplausibleKey, "the repetition count test failed: %d samples in a row are equal, "+
			"though each is said to have %.3g bits of min-entropy", t.mostRun+1, t.entropy)
	case counts < 0:
		return diag.Errorf(diag.ErrImplausibleKey, "the adaptive proportion test failed: %d of %d samples are equal, "+
			"though each is said to have %.3g bits of min-entropy", t.mostCount+1, t.window, t.entropy)
	}
	return nil
}

func (t *Tests) take(sample uint64) {
	t.run = t.run&-areEqual(sample, t.last) + 1
	t.last = sample
	if t.place == 0 {
		t.first, t.count = sample, 0
	}
	t.count += areEqual(sample, t.first)
	t.place = (t.place + 1) & (t.window - 1)
}

// areEqual returns 1 or 0.
func areEqual(a, b uint64) int64 {
	difference := a ^ b
	return int64(^(difference | -difference) >> 63)
}
