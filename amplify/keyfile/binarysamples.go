package keyfile

import (
	"errors"
	"fmt"

	"github.com/privamp/privamp/amplify/internal/scan"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/sniff"
)

// levelOfBinary returns the level of a number with the bits n, and 1 if it is a sample.
func (s *sampling) levelOfBinary(t sniff.NumberType, n uint64) (level uint64, ok uint) {
	if s.isMeasured() {
		return s.levelOfMeasured(scan.RealOf(t, n))
	}
	negative, magnitude, isWhole := scan.WholeOf(t, n)
	level, ok = s.levelOfWhole(negative, magnitude)
	return level, ok & isWhole
}

// addBinary takes whole numbers of one type. description says what they are, for errors.
func (s *sampler) addBinary(out *bitWriter, t sniff.NumberType, numbers []byte, description string) error {
	done := s.putLanes(out, t, numbers)
	s.count += int64(done / t.Width)
	for rest := numbers[done:]; len(rest) > 0; rest = rest[t.Width:] {
		n := sniff.ReadUnit(rest[:t.Width], t.BigEndian)
		level, ok := s.levelOfBinary(t, n)
		if ok == 0 {
			err := refuse("it is %s, but number %d is not %s", description, s.count+1, s.rangeText())
			return s.advise(err, scan.RealOf(t, n))
		}
		if err := s.add(out, level); err != nil {
			return err
		}
	}
	return nil
}

// readSamples returns the reading of an array of length numbers.
func readSamples(
	t sniff.NumberType, in *scan.Window, length int64, o Options, format Format, description string,
) reading {
	s := newSampler(o)
	decode := decodeRuns(t, in, length, func(out *bitWriter, numbers []byte, _ int64) error {
		return s.addBinary(out, t, numbers, description)
	})
	r := newReading(format, description, s.complete(decode))
	r.ownOrder = true
	return r
}

// readBinarySamples reads numbers that have no header, as NumPy's tofile writes them.
func readBinarySamples(file input, o Options) (reading, error) {
	s := o.sampling()
	t, fits := s.typeOf(file.sample, o.SampleType)
	r := readSamples(t, file.in, untilEnd, o, Raw, s.describeBinary(t))
	if o.SampleType != "" {
		return r, nil
	}
	if !fits {
		decode := r.decode
		r.decode = func(out *bitWriter) error { return adviseType(decode(out)) }
	}
	return r, s.checkOrder(file.sample, t)
}

// adviseType is for numbers that fit no type which is detected, so that the value of one says nothing.
func adviseType(err error) error {
	if !errors.Is(err, ErrRefused) {
		return err
	}
	return diag.Advise(err, "No usual type of number fits. Check %s, or state the type with %s, such as i3le for "+
		"packed 24-bit samples. Packed bits need neither.", diag.SampleWidth, diag.SampleType)
}

func (s *sampling) describeBinary(t sniff.NumberType) string {
	description := fmt.Sprintf("%v, one in each %v", s, t)
	switch {
	case t.BigEndian:
		description += " (big-endian)"
	case t.Width > 1:
		description += " (little-endian)"
	}
	return description
}

// checkSampleType refuses the one type that cannot hold samples.
func checkSampleType(t sniff.NumberType) error {
	if t.Float && t.Width == 2 {
		return refuse("it is an array of 16-bit floats, which are too coarse for samples")
	}
	return nil
}
