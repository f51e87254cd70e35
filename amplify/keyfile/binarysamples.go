package keyfile

import (
	"fmt"
	"math"

	"github.com/privamp/privamp/internal/sniff"
)

// wholeOf returns the sign and the magnitude of a number with the bits n, and whether it is whole.
func wholeOf(t sniff.NumberType, n uint64) (negative uint, magnitude uint64, ok uint) {
	unused := 64 - 8*t.Width
	switch {
	case t.Float:
		x := floatOf(t, n)
		size := math.Abs(x)
		whole := int64(size)
		isWhole := sniff.IsZero(math.Float64bits(size) ^ math.Float64bits(float64(whole)))
		return uint(math.Float64bits(x) >> 63), uint64(whole), isWhole
	case t.Signed:
		extended := int64(n<<unused) >> unused
		negative = uint(uint64(extended) >> 63)
		return negative, negateIf(negative, uint64(extended)), 1
	}
	return 0, n, 1
}

// floatOf is for floats of 32 or 64 bits.
func floatOf(t sniff.NumberType, n uint64) float64 {
	if t.Width == 4 {
		return float64(math.Float32frombits(uint32(n)))
	}
	return math.Float64frombits(n)
}

// realOf returns the value of a number with the bits n.
func realOf(t sniff.NumberType, n uint64) float64 {
	if t.Float {
		return floatOf(t, n)
	}
	negative, magnitude, _ := wholeOf(t, n)
	return withSign(negative, toFloat(magnitude))
}

// levelOfBinary returns the level of a number with the bits n, and 1 if it is a sample.
func (s *sampling) levelOfBinary(t sniff.NumberType, n uint64) (level uint64, ok uint) {
	if s.isMeasured() {
		return s.levelOfMeasured(realOf(t, n))
	}
	negative, magnitude, isWhole := wholeOf(t, n)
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
			return s.advise(err, realOf(t, n))
		}
		if err := s.add(out, level); err != nil {
			return err
		}
	}
	return nil
}

// readSamples returns the reading of an array of length numbers.
func readSamples(t sniff.NumberType, in *window, length int64, o Options, format Format, description string) reading {
	s := newSampler(o)
	decode := decodeRuns(t, in, length, func(out *bitWriter, numbers []byte, _ int64) error {
		return s.addBinary(out, t, numbers, description)
	})
	r := newReading(format, description, s.complete(decode))
	r.ownOrder = true
	return r
}

// readBinarySamples reads numbers that have no header, as NumPy's tofile writes them.
func readBinarySamples(file input, o Options) reading {
	s := o.sampling()
	t := s.binaryType(file.sample)
	return readSamples(t, file.in, untilEnd, o, Raw, s.describeBinary(t))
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
