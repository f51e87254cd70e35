package syndrome

import (
	"encoding/binary"
	"slices"

	"github.com/privamp/privamp/internal/engine/bch"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/engine/ldpc"
	"github.com/privamp/privamp/internal/engine/poly"
)

// A Code is a shape's codes for one seed. All frames share them.
type Code struct {
	Shape
	tier  kernel.Tier
	ldpc  *ldpc.Code // or nil
	bch   *bch.Code  // or nil
	order order
}

// New returns the code for a shape that has passed [Shape.Check].
func New(tier kernel.Tier, s Shape, seed uint64) *Code {
	random := ldpc.Random(seed)
	c := &Code{Shape: s, tier: tier, order: newOrder(s.columns(), &random)}
	if s.hasLDPC() {
		c.ldpc = ldpc.New(s.columns(), s.Rows, &random)
	}
	if s.Mends > 0 {
		c.bch = bch.New(tier, s.frameBits(), s.Mends)
	}
	return c
}

// A frameSyndrome is the two parts of one.
type frameSyndrome struct {
	rows      []uint32
	remainder poly.Words
}

func (c *Code) syndromeOf(columns []uint32) frameSyndrome {
	s := frameSyndrome{rows: make([]uint32, c.Rows)}
	if c.ldpc != nil {
		c.ldpc.AddSyndrome(s.rows, columns)
	} else {
		copy(s.rows, columns)
	}
	if c.bch != nil {
		s.remainder = c.bch.Remainder(columns)
	}
	return s
}

// put writes the words of both parts in little-endian order, as far as dst goes.
func (s frameSyndrome) put(dst []byte) {
	for i, word := range s.rows {
		binary.LittleEndian.PutUint32(dst[4*i:], word)
	}
	for i := range dst[4*len(s.rows):] {
		dst[4*len(s.rows)+i] = byte(s.remainder[i/8] >> (8 * (i % 8)))
	}
}

// add adds the syndrome that put wrote.
func (s frameSyndrome) add(src []byte) {
	for i := range s.rows {
		s.rows[i] ^= binary.LittleEndian.Uint32(src[4*i:])
	}
	for i, b := range src[4*len(s.rows):] {
		s.remainder[i/8] ^= uint64(b) << (8 * (i % 8))
	}
}

func (s frameSyndrome) clear() {
	clear(s.rows)
	clear(s.remainder)
}

// The decoder gives up after maxSweeps, or after patience sweeps that bring the unmet checks to no new low. If
// they stay below nearlyMet for a few sweeps, the rest may be few enough for the BCH code.
const (
	maxSweeps = 400
	patience  = 50
	nearlyMet = 48
	fewSweeps = 3
)

// excesses are the multiples of the stated rate that the decoder assumes, in turn. A frame on which it fails most
// likely has more errors than the mean, and other first beliefs also lead past the trap that it fell into.
var excesses = []float64{1, 1.15}

// decode sets errors to the frame's, and reports whether they have the syndrome s. At first, errors marks the
// padding. d is nil if there is no LDPC code.
func (c *Code) decode(d *ldpc.Decoder, errors []uint32, s frameSyndrome, rate float64) bool {
	if d == nil {
		clear(errors)
		copy(errors, s.rows)
		return c.mend(errors, s)
	}
	d.Start(rate, errors)
	fewest, stalled, nearly := ldpc.Lanes*c.Rows, 0, 0
	for sweep := 0; sweep < maxSweeps && stalled < patience; sweep++ {
		unmet := d.Sweep(s.rows)
		stalled++
		if unmet < fewest {
			fewest, stalled = unmet, 0
		}
		if unmet > min(nearlyMet, 3*c.Mends) || unmet > 0 && d.IsResting() {
			continue
		}
		nearly++
		if unmet == 0 || nearly%fewSweeps == 0 {
			d.Errors(errors)
			if isMended := c.mend(errors, s); isMended || unmet == 0 {
				return isMended
			}
		}
	}
	return false
}

// mend corrects the last few mistakes in errors, and reports whether they then have the syndrome s.
func (c *Code) mend(errors []uint32, s frameSyndrome) bool {
	found := c.syndromeOf(errors)
	if !slices.Equal(found.remainder, s.remainder) {
		c.tier.Xor(found.remainder, s.remainder)
		places, ok := c.bch.Errors(found.remainder)
		if !ok {
			return false
		}
		for _, place := range places {
			errors[place/32] ^= 1 << (place % 32)
		}
		found = c.syndromeOf(errors)
	}
	return slices.Equal(found.rows, s.rows) && slices.Equal(found.remainder, s.remainder)
}
