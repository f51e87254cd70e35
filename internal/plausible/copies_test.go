package plausible

import (
	"bytes"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/privamp/privamp/internal/engine/kernel"
)

// A string with a repeated or a stuck stretch has the entropy of the rest, and little more passes.
func TestCopiesCountByTheirLength(t *testing.T) {
	source := rand.NewChaCha8([32]byte{7})
	rng := rand.New(source)
	cases := 200
	if testing.Short() {
		cases = 20
	}
	for range cases {
		size := int(math.Exp2(9 + 11*rng.Float64()))
		length := size/16 + 2*anchorBytes + rng.IntN(size/4)
		start := 1 + rng.IntN(size-length)
		reach := 4 << 10
		if rng.IntN(3) == 0 {
			reach = 64 << 10
			length = 2*anchorBytes + rng.IntN(size/4)
			start = size - length
		}
		lag := 1 + rng.IntN(min(start, reach))
		if rng.IntN(3) == 0 {
			lag = 1
		}
		x := make([]byte, size)
		source.Read(x)
		for i := start; i < start+length; i++ {
			x[i] = x[i-lag]
		}
		truth := 8 * (size - length)
		for claim, want := range map[int]bool{truth: true, truth + Margin + 80: false} {
			s := Search{Tier: kernel.Default(), Bits: 8 * size, MinEntropy: claim, Margin: Margin}
			if ok, err := s.Passes(t.Context(), bytes.NewReader(x)); ok != want || err != nil {
				t.Fatalf("%d bytes, %d from %d at lag %d, for %d bits: %v", size, length, start, lag, claim, err)
			}
		}
	}
}

// The search goes back window by window, so try every lag at which the earlier copy straddles two.
func TestAnAnchorIsFoundAcrossWindows(t *testing.T) {
	const size, window = 400, 50
	for lag := anchorBytes; lag <= size-anchorBytes; lag++ {
		x := make([]byte, size)
		rand.NewChaCha8([32]byte{8}).Read(x)
		copy(x[size-anchorBytes-lag:], x[size-anchorBytes:])
		for start, want := range map[int]int{0: lag, size - anchorBytes - lag: lag, size - anchorBytes - lag + 1: 0} {
			if got, err := lagOfAnchor(bytes.NewReader(x), make([]byte, window), start, size); got != want || err != nil {
				t.Fatalf("from %d, the lag %d gives %d, %v", start, lag, got, err)
			}
		}
	}
}
