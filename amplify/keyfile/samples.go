package keyfile

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/sniff"
)

// A sampling turns unsigned numbers into bits.
type sampling struct {
	width    int
	lsbFirst bool
}

func (o Options) sampling() sampling { return sampling{o.SampleWidth, o.LSBFirst} }

func (s sampling) String() string { return fmt.Sprintf("%d-bit samples", s.width) }

// holds returns 1 if a value is in range.
func (s sampling) holds(value uint64) uint { return sniff.IsZero(value >> s.width) }

func (s sampling) rangeText() string { return fmt.Sprintf("a whole number from 0 to 2^%d-1", s.width) }

func (s sampling) put(out *bitWriter, value uint64) {
	if s.lsbFirst {
		value = bits.Reverse64(value) >> (64 - s.width)
	}
	for left := s.width; left > 0; {
		n := min(8, left)
		left -= n
		out.put(uint(value>>left)&(1<<n-1), uint(n))
	}
}

// wholeOf returns the value of a number with the bits n, and whether that is whole and not negative.
func wholeOf(t sniff.NumberType, n uint64) (value uint64, ok uint) {
	negative := uint(n >> (8*t.Width - 1))
	switch {
	case t.Float && t.Width == 4:
		value = uint64(int64(math.Float32frombits(uint32(n))))
		return value, sniff.IsZero(n^uint64(math.Float32bits(float32(int64(value))))) &^ negative
	case t.Float:
		value = uint64(int64(math.Float64frombits(n)))
		return value, sniff.IsZero(n^math.Float64bits(float64(int64(value)))) &^ negative
	case t.Signed:
		return n, 1 - negative
	}
	return n, 1
}

// readSamples returns the reading of an array of length numbers.
func readSamples(t sniff.NumberType, in *window, length int64, s sampling, format Format, description string) reading {
	decode := decodeEach(t, in, length, func(out *bitWriter, number []byte, index int64) error {
		value, ok := wholeOf(t, sniff.ReadUnit(number, t.BigEndian))
		if ok&s.holds(value) == 0 {
			return diag.Advise(refuse("it is %s, but number %d is not %s", description, index+1, s.rangeText()),
				"Check %s. Signed samples need an offset first.", diag.SampleWidth)
		}
		s.put(out, value)
		return nil
	})
	r := newReading(format, description, decode)
	r.ownOrder = true
	return r
}

// readBinarySamples reads integers that have no header, as NumPy's tofile writes them.
func readBinarySamples(file input, o Options) reading {
	s := o.sampling()
	t := s.binaryType(file.sample)
	description := fmt.Sprintf("%v, one in each %v", s, t)
	switch {
	case t.BigEndian:
		description += " (big-endian)"
	case t.Width > 1:
		description += " (little-endian)"
	}
	return readSamples(t, file.in, untilEnd, s, Raw, description)
}

// binaryType returns the widest type that nearly all of a sample fits: in a narrower one, the zero bytes
// of each number would count as samples too. Little-endian wins a tie.
func (s sampling) binaryType(sample []byte) sniff.NumberType {
	best := sniff.ByteType
	for _, width := range []int{8, 4, 2, 1} {
		if 8*width < s.width {
			break
		}
		best = sniff.NumberType{Width: width}
		most, magnitudes := s.countFitting(sample, best)
		for _, t := range sniff.ArrayTypes() {
			if t.Width != width || t.Float && width == 2 {
				continue
			}
			if values, m := s.countFitting(sample, t); values > most {
				best, most, magnitudes = t, values, m
			}
		}
		if sniff.NearlyAll(magnitudes, len(sample)/width) {
			break
		}
	}
	return best
}

// countFitting counts the numbers that are in range, and those whose magnitude is. By the second count,
// signed samples get their true type too, and are then refused.
func (s sampling) countFitting(sample []byte, t sniff.NumberType) (values, magnitudes int) {
	fits := func(n uint64) int {
		value, ok := wholeOf(t, n)
		return int(ok & s.holds(value))
	}
	signBit := uint64(1) << (8*t.Width - 1)
	for b := range slices.Chunk(sample[:len(sample)/t.Width*t.Width], t.Width) {
		n := sniff.ReadUnit(b, t.BigEndian)
		values += fits(n)
		if !t.Float {
			n ^= -(n >> (8*t.Width - 1)) & (signBit - 1)
		}
		magnitudes += fits(n &^ signBit)
	}
	return values, magnitudes
}
