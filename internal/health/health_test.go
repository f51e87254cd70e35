package health

import (
	"math/rand/v2"
	"strings"
	"testing"
)

// These are the examples of SP 800-90B, §4.4.1, and its Table 2.
func TestCutoffsOfTheStandard(t *testing.T) {
	if got := repetitionCutoff(2, -20); got != 11 {
		t.Errorf("the cutoff for repetitions is %d", got)
	}
	for window, table := range map[int]map[float64]int64{
		1024: {0.2: 941, 0.4: 840, 0.6: 748, 0.8: 664, 1: 589},
		512:  {0.5: 410, 1: 311, 2: 177, 4: 62, 8: 13},
	} {
		for entropy, want := range table {
			if got := proportionCutoff(window, entropy, -20); got != want {
				t.Errorf("a window of %d at %v bits has the cutoff %d, want %d", window, entropy, got, want)
			}
		}
	}
}

// firstFailure follows the standard's steps, and returns the number of samples that it took, and the test.
func firstFailure(samples []uint64, window int, entropy float64) (int, string) {
	mostRun, mostCount := repetitionCutoff(entropy, Log2Alpha), proportionCutoff(window, entropy, Log2Alpha)
	var run, count int64
	for i, x := range samples {
		if i == 0 || x != samples[i-1] {
			run = 0
		}
		if i%window == 0 {
			count = 0
		}
		if run++; run == mostRun {
			return i + 1, "repetition"
		}
		if x == samples[i-i%window] {
			count++
		}
		if count == mostCount {
			return i + 1, "proportion"
		}
	}
	return len(samples), ""
}

func TestFailsWhereTheStandardDoes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	seen := map[string]int{}
	for range 300 {
		width := []int{1, 1 + rng.IntN(64)}[rng.IntN(2)]
		entropy := min(float64(width), 8) * (0.3 + 0.7*rng.Float64())
		sticks, leans := rng.Float64()*float64(rng.IntN(2)), rng.Float64()*float64(rng.IntN(2))/2
		samples := make([]uint64, 3000)
		for i := range samples {
			switch p := rng.Float64(); {
			case i > 0 && p < sticks*sticks:
				samples[i] = samples[i-1]
			case rng.Float64() > leans:
				samples[i] = rng.Uint64() >> (64 - width)
			}
		}
		tests := New(width, entropy)
		passing, want := firstFailure(samples, tests.window, entropy)
		seen[want]++

		// Pieces of any length must pass until the last bit of the sample that fails.
		var err error
		at, end := 0, passing*width
		for at < end && err == nil {
			n := max(1, min(1+rng.IntN(200), end-1-at))
			piece := make([]byte, n/8+1)
			for i := range n {
				piece[i/8] |= byte(samples[(at+i)/width]>>(width-1-(at+i)%width)&1) << (7 - i%8)
			}
			err, at = tests.Add(piece, n), at+n
		}
		if at != end || (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Fatalf("width %d: after %d bits got %v, want %q after %d", width, at, err, want, end)
		}
	}
	if len(seen) < 3 {
		t.Errorf("the outcomes were only %v", seen)
	}
}
