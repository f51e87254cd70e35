package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

// set gives a flag a value until the end of the test.
func set[T any](t *testing.T, flag *T, value T) {
	before := *flag
	t.Cleanup(func() { *flag = before })
	*flag = value
}

func TestNoiseHasItsRate(t *testing.T) {
	if n := weight(noise(seeded(), 1e6, 0.1)); math.Abs(float64(n)-1e5) > 7*300 {
		t.Errorf("%d bits are set", n)
	}
}

func TestFailuresAreCounted(t *testing.T) {
	for deviations, want := range map[float64]string{-3: " 0 of 5 ", 30: " 5 of 5 "} {
		set(t, excess, deviations)
		if row, err := measure(seeded(), 4000, 0.02, 5); err != nil || !strings.Contains(row, want) {
			t.Errorf("got %q, %v", row, err)
		}
	}
}

func TestFlagsSetTheSizes(t *testing.T) {
	set(t, rows, 8)
	set(t, mends, 0)
	const want = "| 0.452 | 5 of 5 |" // 256 bits, over an entropy of 566
	if row, err := measure(seeded(), 4000, 0.02, 5); err != nil || !strings.Contains(row, want) {
		t.Errorf("got %q, %v", row, err)
	}
}

func TestLeastRowsAreEnoughAndOneFewerIsNot(t *testing.T) {
	code, _ := newCode(4000, 0.02)
	key := noise(seeded(), 4000, 0.02)
	needed, err := leastRows(code, key)
	if err != nil {
		t.Fatal(err)
	}
	for _, code.Rows = range []int{needed - 1, needed} {
		if isCorrected, err := corrects(code, key); err != nil || isCorrected != (code.Rows == needed) {
			t.Errorf("%d rows are needed, but %d give %v, %v", needed, code.Rows, isCorrected, err)
		}
	}
}

func TestLeastGivesTheMeanAndTheDeviation(t *testing.T) {
	code, _ := newCode(8000, 0.02)
	rng := seeded()
	var needed [2]float64
	for i := range needed {
		code.Seed = rng.Uint64()
		n, _ := leastRows(code, noise(rng, 8000, 0.02))
		needed[i] = float64(n)
	}
	mean, deviation := (needed[0]+needed[1])/2, math.Abs(needed[0]-needed[1])/math.Sqrt2
	const entropy, sigma = 1131.52, 70.307 // of 8000 bits at 2%
	f := 32 * mean / entropy
	want := fmt.Sprintf("| %.1f | %.2f | %.3f | %.2f | %d | %.1f |",
		mean, deviation, f, 32*deviation/f/sigma, code.Rows, (float64(code.Rows)-mean)/deviation)
	row, err := measureLeast(seeded(), 8000, 0.02, 2)
	if err != nil || deviation == 0 || !strings.HasSuffix(row, want) {
		t.Errorf("got %q, %v, want %q", row, err, want)
	}
}

func TestLeastNeedsOneFrameWithAnLDPCCode(t *testing.T) {
	for keyBits, want := range map[int]string{1 << 21: "one frame", 256: "needs -mends"} {
		if _, err := measureLeast(seeded(), keyBits, 0.02, 2); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%d bits: got %v", keyBits, err)
		}
	}
}

func TestAHintMeasuresCorrectionAtAnUnknownRate(t *testing.T) {
	for _, kind := range []string{"earlier", "test", "triple", "third", "none"} {
		set(t, hint, kind)
		for rate, want := range map[float64]string{0.05: " 0 of 3 ", 0.4: " 3 of 3 "} {
			if row, err := measureAdaptive(seeded(), 4000, rate, 3); err != nil || !strings.Contains(row, want) {
				t.Errorf("got %q, %v", row, err)
			}
		}
	}
	set(t, hint, "other")
	if _, err := measureAdaptive(seeded(), 4000, 0.05, 3); err == nil {
		t.Error("an unknown hint is accepted")
	}
}
