package terms

import (
	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/plausible"
)

// An InputGuard makes sure that a stream's seed was not cut from the start of its input, as that was saved. The
// stream itself sees only the key, which does not hold the input's bytes if samples are offset or cut short.
// A nil guard passes everything.
type InputGuard struct {
	seed  []byte
	start plausible.Start
}

// GuardedSeedBytes is how much of a seed an [InputGuard] compares.
const GuardedSeedBytes = plausible.ReorderedBytes

// NeedsInputGuard reports whether a way of reading does more than put the input's bits in another order.
func NeedsInputGuard(o keyfile.Options) bool {
	return o.Signed || o.SampleStep != 0 || o.SampleBits() < o.SampleWidth
}

// NewInputGuard keeps a copy of the seed's start.
func NewInputGuard(seed []byte) *InputGuard {
	return &InputGuard{seed: append([]byte{}, seed[:min(len(seed), GuardedSeedBytes)]...)}
}

// Check takes the next piece of input, unless that shows an overlap.
func (g *InputGuard) Check(piece []byte) error {
	if g == nil || g.start.IsChecked() {
		return nil
	}
	isApart := func(input []byte) error {
		return plausible.CheckApart(bitstring.Section(g.seed), bitstring.Section(input), 0)
	}
	return g.start.Add(piece, func(start []byte) error {
		if err := isApart(start); err != nil || len(start) < plausible.StartBytes {
			return err
		}
		return isApart(piece)
	})
}

// Close zeroes what the guard holds of the input.
func (g *InputGuard) Close() error {
	if g != nil {
		g.start.Clear()
	}
	return nil
}
