package syndrome

import (
	"github.com/privamp/privamp/internal/engine/bch"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/engine/ldpc"
)

// A Code is a shape's codes for one seed. All frames share them.
type Code struct {
	Shape
	FrameCode
	order order
}

// New returns the code for a shape that has passed [Shape.Check].
func New(tier kernel.Tier, s Shape, seed uint64) *Code {
	random := ldpc.Random(seed)
	c := &Code{Shape: s, FrameCode: FrameCode{Tier: tier, Words: s.Rows}, order: newOrder(s.columns(), &random)}
	if s.hasLDPC() {
		c.LDPC = ldpc.New(s.columns(), s.Rows, &random)
	}
	if s.Mends > 0 {
		c.BCH = bch.New(tier, s.frameBits(), s.Mends)
	}
	return c
}

// The decoder gives up after maxSweeps, or after patience sweeps that bring the unmet checks to no new low.
const (
	maxSweeps = 400
	patience  = 50
)

// excesses are the multiples of the stated rate that the decoder assumes, in turn. A frame on which it fails most
// likely has more errors than the mean, and other first beliefs also lead past the trap that it fell into.
var excesses = []float64{1, 1.15}

// decode sets errors to the frame's, and reports whether they have the syndrome s. At first, errors marks the
// padding. d is nil if there is no LDPC code.
func (c *Code) decode(d *ldpc.Decoder, errors []uint32, s FrameSyndrome, rate float64) bool {
	if d == nil {
		clear(errors)
		copy(errors, s.Rows)
		return c.mend(errors, s)
	}
	d.Start(rate, errors)
	fewest, stalled, sweeps := ldpc.Lanes*c.Rows, 0, 0
	return c.Decode(d, errors, s, func(unmet int) bool {
		sweeps++
		stalled++
		if unmet < fewest {
			fewest, stalled = unmet, 0
		}
		return sweeps < maxSweeps && stalled < patience
	})
}
