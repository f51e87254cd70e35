package sniff

import (
	"fmt"

	"github.com/privamp/privamp/internal/engine/kernel"
)

// A NumberType is a binary type of number in which an array may hold bits.
type NumberType struct {
	Width     int // in bytes
	BigEndian bool
	Float     bool
	Signed    bool
}

var ByteType = NumberType{Width: 1}

func (t NumberType) String() string {
	if t.Width == 1 {
		return "byte"
	}
	if t.Float {
		return fmt.Sprintf("%d-bit float", 8*t.Width)
	}
	return fmt.Sprintf("%d-bit integer", 8*t.Width)
}

// one returns the bits of the number 1.
func (t NumberType) one() uint64 {
	if t.Float {
		return [...]uint64{2: 0x3c00, 4: 0x3f800000, 8: 0x3ff0000000000000}[t.Width]
	}
	return 1
}

// Bit returns a number's value, and whether that is 0 or 1.
func (t NumberType) Bit(b []byte) (value, ok uint) {
	n := ReadUnit(b, t.BigEndian)
	value = IsZero(n ^ t.one())
	return value, value | IsZero(n)
}

// Survey counts a sample's numbers, those that are 0 or 1, and those that are 1.
func (t NumberType) Survey(sample []byte) (numbers, bits, ones int) {
	count := func(n uint64) int { return kernel.Default().CountBetween(sample, t.Width, t.BigEndian, n, n) }
	ones = count(t.one())
	return len(sample) / t.Width, count(0) + ones, ones
}

// ArrayTypes lists the types widest first, since an array of any integers is also an array of bytes.
func ArrayTypes() (types []NumberType) {
	for _, width := range []int{8, 4, 2} {
		types = append(types,
			NumberType{Width: width},
			NumberType{Width: width, BigEndian: true},
			NumberType{Width: width, Float: true},
			NumberType{Width: width, Float: true, BigEndian: true})
	}
	return append(types, ByteType)
}

// BitArray finds the type of an array of bits without a header, as NumPy's tofile writes it.
func BitArray(sample []byte) (t NumberType, ok bool, err error) {
	for _, t := range ArrayTypes() {
		numbers, bits, ones := t.Survey(sample)
		if ones == 0 || !NearlyAll(bits, numbers) {
			continue
		}
		onlyBits := bits == numbers
		if onlyBits && ones < MinText && t.Width > 1 {
			err := refuse("it is nearly all zeros, and could be raw bytes or an array of bits of several types")
			return t, false, AdviseRaw(err)
		}
		if onlyBits || 10*ones >= numbers { // the decoder will report a stray value
			return t, true, nil
		}
	}
	return ByteType, false, nil
}

// NearlyAll reports whether part is at least nine tenths of whole.
func NearlyAll[T int | int64](part, whole T) bool { return whole > 0 && 10*part >= 9*whole }
