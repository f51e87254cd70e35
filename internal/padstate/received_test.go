package padstate

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// The ranges in the file must answer as one flag for each byte would, for every range of the lane.
func TestSeenIsAFlagForEachByte(t *testing.T) {
	const padBytes = 64
	rng := rand.New(rand.NewPCG(1, 2))
	for range 20 {
		state := New("", 2, padBytes, 0)
		var received [padBytes]bool
		for range 40 {
			start := KeyBytes + rng.Int64N(padBytes-KeyBytes)
			r := Range{start, min(padBytes, start+1+rng.Int64N(6))}
			if slices.Contains(received[r.Start:r.End], true) {
				continue
			}
			for i := r.Start; i < r.End; i++ {
				received[i] = true
			}
			state.Receive(r)

			stored, err := Parse(state.Marshal())
			if err != nil {
				t.Fatalf("%v: %v", state.Received, err)
			}
			for start := range int64(padBytes) {
				for end := start + 1; end <= padBytes; end++ {
					want := slices.Contains(received[start:end], true)
					if stored.Seen(Range{start, end}) != want {
						t.Fatalf("with %v, Seen of %d to %d must be %t", stored.Received, start, end, want)
					}
				}
			}
		}
	}
}
