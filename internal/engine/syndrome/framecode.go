package syndrome

import (
	"encoding/binary"
	"slices"

	"github.com/privamp/privamp/internal/engine/bch"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/engine/ldpc"
	"github.com/privamp/privamp/internal/engine/poly"
)

// A FrameCode is the two codes of a frame.
type FrameCode struct {
	Tier  kernel.Tier
	Words int        // the rows of LDPC, or without it how many of the columns are sent as they are
	LDPC  *ldpc.Code // or nil
	BCH   *bch.Code  // or nil
}

// A FrameSyndrome is the two parts of one.
type FrameSyndrome struct {
	Rows      []uint32
	Remainder poly.Words
}

// SyndromeOf returns a frame's. Its time and addresses do not depend on the columns.
func (c *FrameCode) SyndromeOf(columns []uint32) FrameSyndrome {
	s := FrameSyndrome{Rows: make([]uint32, c.Words)}
	if c.LDPC != nil {
		c.LDPC.AddSyndrome(s.Rows, columns)
	} else {
		copy(s.Rows, columns)
	}
	if c.BCH != nil {
		s.Remainder = c.BCH.Remainder(columns)
	}
	return s
}

// Put writes the words of both parts in little-endian order, as far as dst goes.
func (s FrameSyndrome) Put(dst []byte) {
	for i, word := range s.Rows {
		binary.LittleEndian.PutUint32(dst[4*i:], word)
	}
	for i := range dst[4*len(s.Rows):] {
		dst[4*len(s.Rows)+i] = byte(s.Remainder[i/8] >> (8 * (i % 8)))
	}
}

// Add adds the syndrome that Put wrote.
func (s FrameSyndrome) Add(src []byte) {
	for i := range s.Rows {
		s.Rows[i] ^= binary.LittleEndian.Uint32(src[4*i:])
	}
	for i, b := range src[4*len(s.Rows):] {
		s.Remainder[i/8] ^= uint64(b) << (8 * (i % 8))
	}
}

// Clear zeroes both parts.
func (s FrameSyndrome) Clear() {
	clear(s.Rows)
	clear(s.Remainder)
}

// If the unmet checks stay below nearlyMet for a few sweeps, the rest may be few enough for the BCH code.
const (
	nearlyMet = 48
	fewSweeps = 3
)

// Decode sets errors to the frame's, and reports whether they have the syndrome s. The decoder has been started.
// After each sweep, goesOn gets the number of unmet checks, and says whether there may be another.
func (c *FrameCode) Decode(d *ldpc.Decoder, errors []uint32, s FrameSyndrome, goesOn func(unmet int) bool) bool {
	few := 0
	if c.BCH != nil {
		few = min(nearlyMet, 3*c.BCH.Mends())
	}
	for nearly, hasNext := 0, true; hasNext; {
		unmet := d.Sweep(s.Rows)
		hasNext = goesOn(unmet)
		if unmet > few || unmet > 0 && d.IsResting() {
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
func (c *FrameCode) mend(errors []uint32, s FrameSyndrome) bool {
	found := c.SyndromeOf(errors)
	defer found.Clear()
	if !slices.Equal(found.Remainder, s.Remainder) {
		c.Tier.Xor(found.Remainder, s.Remainder)
		places, ok := c.BCH.Errors(found.Remainder)
		if !ok {
			return false
		}
		for _, place := range places {
			errors[place/32] ^= 1 << (place % 32)
		}
		clear(places)
		found = c.SyndromeOf(errors)
		defer found.Clear()
	}
	return slices.Equal(found.Rows, s.Rows) && slices.Equal(found.Remainder, s.Remainder)
}
