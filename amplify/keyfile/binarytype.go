package keyfile

import (
	"iter"
	"math"

	"github.com/privamp/privamp/amplify/internal/scan"
	"github.com/privamp/privamp/internal/sniff"
)

// typeOf returns the type that is stated, if one is, or else [sampling.binaryType]. The name must be valid.
func (s *sampling) typeOf(sample []byte, name string) (t sniff.NumberType, fits bool) {
	if name == "" {
		return s.binaryType(sample)
	}
	t, _ = parseSampleType(name)
	return t, true
}

// binaryType returns the widest type that nearly all of a sample fits: in a narrower one, the zero bytes
// of each number would count as samples too. Little-endian wins a tie. If none fits, it is the narrowest.
func (s *sampling) binaryType(sample []byte) (best sniff.NumberType, fits bool) {
	if t, ok := s.measuredType(sample); ok {
		return t, true
	}
	best = sniff.ByteType
	for _, width := range []int{8, 4, 2, 1} {
		if 8*width < s.width {
			break
		}
		most, magnitudes := -1, 0
		for _, t := range sniff.ArrayTypes() {
			if t.Width != width || t.Float && (width == 2 || s.isMeasured()) {
				continue
			}
			t.Signed = s.signed && !t.Float
			if values, m := s.countFitting(sample, t); values > most {
				best, most, magnitudes = t, values, m
			}
		}
		zeros := max(0, countZeros(sample, best)-1) // which fit any type, and so count as one
		fits = sniff.NearlyAll(magnitudes-zeros, len(sample)/width-zeros)
		if fits {
			break
		}
	}
	if !best.Float && s.width < 8*best.Width {
		best.Signed = true // which changes no sample, and lets an error say that a number is negative
	}
	return best, fits
}

func countZeros(sample []byte, t sniff.NumberType) (zeros int) {
	for n := range numbersOf(sample, t) {
		zeros += int(sniff.IsZero(n))
	}
	return zeros
}

// countFitting counts the numbers that are in range, and those whose magnitude has at most the bits of a sample. By
// the second count, samples of the wrong signedness get their true type too, and are then refused.
func (s *sampling) countFitting(sample []byte, t sniff.NumberType) (values, magnitudes int) {
	asSigned := t
	asSigned.Signed = true
	for n := range numbersOf(sample, t) {
		_, ok := s.levelOfBinary(t, n)
		values += int(ok)

		negative, magnitude, isWhole := scan.WholeOf(asSigned, n)
		switch {
		case s.isMeasured():
			_, ok = s.levelOfMeasured(scan.RealOf(t, n) / 2)
		case t.Float:
			ok = isWhole & s.holds(magnitude)
		default:
			ok = s.holds(magnitude - uint64(negative))
		}
		magnitudes += int(ok)
	}
	return values, magnitudes
}

// measuredType finds the type of measured values, if they are floats. Their range cannot show it, since a misread
// float is often tiny, and would round to 0. But most bytes that are read as the wrong type are nowhere near the step.
//
// Two 32-bit floats may pass for one of 64 bits, while only the upper half of a 64-bit float passes for one of 32. So
// the narrower type wins unless it is clearly worse.
func (s *sampling) measuredType(sample []byte) (best sniff.NumberType, ok bool) {
	if !s.isMeasured() {
		return best, false
	}
	most := 0
	for _, t := range sniff.ArrayTypes() {
		if !t.Float || t.Width == 2 {
			continue
		}
		nearBytes := t.Width * s.countNearStep(sample, t)
		isNarrower := t.Width < best.Width
		if nearBytes > most || isNarrower && 4*nearBytes > 3*most {
			best, most = t, nearBytes
		}
	}
	return best, 2*most > len(sample)
}

// countNearStep counts the floats whose magnitude is from 2^-20 steps to the widest sample.
func (s *sampling) countNearStep(sample []byte, t sniff.NumberType) (count int) {
	order := func(x float64) int64 { return int64(math.Float64bits(math.Abs(x))) }
	low, high := order(s.step*0x1p-20), order(s.step*(1<<maxMeasuredWidth))
	for n := range numbersOf(sample, t) {
		size := order(scan.FloatOf(t, n))
		count += int(scan.IsBelow(low, size) & scan.IsBelow(size, high))
	}
	return count
}

// numbersOf yields the bits of each whole number in a sample.
func numbersOf(sample []byte, t sniff.NumberType) iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		for rest := sample; len(rest) >= t.Width; rest = rest[t.Width:] {
			if !yield(sniff.ReadUnit(rest[:t.Width], t.BigEndian)) {
				return
			}
		}
	}
}
