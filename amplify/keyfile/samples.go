package keyfile

import (
	"fmt"
	"math"
	"math/bits"

	"github.com/privamp/privamp/amplify/internal/scan"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/sniff"
)

// A sampling turns numbers into bits. A number first becomes a level from 0 to 2^width-1, and the low bits of that
// are key.
type sampling struct {
	width, keep int
	signed      bool    // the level is the number plus 2^(width-1)
	step        float64 // if not 0, the number is first divided by this and rounded
	perUnit     float64 // 1/step, since a division's time may depend on its operands
	lsbFirst    bool
}

func (o Options) sampling() sampling {
	s := sampling{width: o.SampleWidth, keep: o.SampleBits(), signed: o.Signed, lsbFirst: o.LSBFirst}
	if o.SampleStep != 0 {
		s.signed, s.step, s.perUnit = true, o.SampleStep, 1/o.SampleStep
	}
	return s
}

func (s *sampling) isMeasured() bool { return s.step != 0 }

func (s sampling) String() string {
	text := fmt.Sprintf("%d-bit samples", s.width)
	switch {
	case s.isMeasured():
		text += fmt.Sprintf(" in steps of %g", s.step)
	case s.signed:
		text = "signed " + text
	}
	if s.keep < s.width {
		text += fmt.Sprintf(" (the low %d of each)", s.keep)
	}
	return text
}

// offset returns the level of the number 0.
func (s *sampling) offset() uint64 {
	if s.signed {
		return 1 << (s.width - 1)
	}
	return 0
}

// holds returns 1 if a level is in range.
func (s *sampling) holds(level uint64) uint { return sniff.IsZero(level >> s.width) }

// levelOfWhole returns the level of a whole number, and 1 if that is in range.
func (s *sampling) levelOfWhole(negative uint, magnitude uint64) (level uint64, ok uint) {
	above, carry := bits.Add64(s.offset(), magnitude, 0)
	below, borrow := bits.Sub64(s.offset(), magnitude, 0)
	level = scan.ChooseBits(negative, below, above)
	return level, s.holds(level) & sniff.IsZero(scan.ChooseBits(negative, borrow, carry))
}

// levelOfMeasured is levelOfWhole for a value that is to be rounded.
//
// A value halfway between two levels goes to the higher, so that all levels are equally wide. The nudge is more than
// the error of reading and dividing, so text and floats agree on those values too.
//
// The floats from 2^52 to 2^53 are the whole numbers, and so adding one from their middle rounds. NaN, infinity and
// all that is too large end far out of range.
func (s *sampling) levelOfMeasured(x float64) (level uint64, ok uint) {
	const nudge, middle = 0x1p-46, 0x1.8p52
	steps := float64(x * s.perUnit)
	steps += float64(math.Abs(steps) * nudge)
	level = math.Float64bits(steps+middle) - math.Float64bits(middle) + s.offset()
	return level, s.holds(level)
}

// put appends the bits of a level that are key.
func (s *sampling) put(out *bitWriter, level uint64) {
	if s.lsbFirst {
		out.putWide(bits.Reverse64(level)>>(64-s.keep), uint(s.keep))
		return
	}
	out.putWide(level&(1<<s.keep-1), uint(s.keep))
}

// rangeText says what a sample must be.
func (s *sampling) rangeText() string {
	switch {
	case s.isMeasured():
		return fmt.Sprintf("a number from -2^%d to 2^%[1]d-1 steps", s.width-1)
	case s.signed:
		return fmt.Sprintf("a whole number from -2^%d to 2^%[1]d-1", s.width-1)
	}
	return fmt.Sprintf("a whole number from 0 to 2^%d-1", s.width)
}

// advise adds the way out to the error about a number x, which is not a sample.
func (s *sampling) advise(err error, x float64) error {
	switch {
	case math.IsNaN(x) || math.IsInf(x, 0):
		return diag.Advise(err, "Remove or correct what is missing or is not a number.")
	case s.isMeasured():
		return diag.Advise(err, "Check %s and %s.", diag.SampleStep, diag.SampleWidth)
	case math.Abs(x-math.Round(x)) > 0x1p-46*math.Abs(x):
		return diag.Advise(err, "If the samples are measured values, such as volts, give the converter's step with %s.",
			diag.SampleStep)
	case x < 0 && !s.signed:
		return diag.Advise(err, "Signed samples need %s.", diag.Signed)
	case x > 0 && s.signed:
		return diag.Advise(err, "Check %s, and leave out %s if no sample is negative.", diag.SampleWidth, diag.Signed)
	}
	return diag.Advise(err, "Check %s.", diag.SampleWidth)
}

// A sampler follows one key's samples.
type sampler struct {
	sampling
	count int64
	grid  grid
}

func newSampler(o Options) *sampler { return &sampler{sampling: o.sampling()} }

// add takes the next sample. If that shows a coarse grid, no more of the samples is given out.
func (s *sampler) add(out *bitWriter, level uint64) error {
	s.put(out, level)
	s.count++
	if !s.isMeasured() || s.count > gridSamples {
		return nil
	}
	s.grid.add(level)
	if !s.grid.isCoarse() {
		return nil
	}
	out.dropBuffered()
	err := refuse("its values lie on a coarser grid than steps of %g, which would add bits that were not measured: "+
		"many are equal, and no two are one step apart", s.step)
	return diag.Advise(err, "Give %s the least difference between two values.", diag.SampleStep)
}

// complete returns a decoder of these samples that clears them at its end.
func (s *sampler) complete(decode decoder) decoder {
	return func(out *bitWriter) error {
		defer s.grid.clear()
		return decode(out)
	}
}
