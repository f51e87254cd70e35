package keyfile

import (
	"fmt"
	"slices"
)

// A numberType is a binary type of number in which an array may hold bits.
type numberType struct {
	width     int
	bigEndian bool
	float     bool
}

var byteType = numberType{width: 1}

func (t numberType) String() string {
	if t == byteType {
		return "byte"
	}
	return fmt.Sprintf("%d-bit %s", 8*t.width, map[bool]string{false: "integer", true: "float"}[t.float])
}

// bit returns a number's value, and whether that is 0 or 1.
func (t numberType) bit(b []byte) (value, ok uint) {
	one := uint64(1)
	if t.float {
		one = [...]uint64{2: 0x3c00, 4: 0x3f800000, 8: 0x3ff0000000000000}[t.width]
	}
	n := readUnit(b, t.bigEndian)
	value = isZero(n ^ one)
	return value, value | isZero(n)
}

// survey counts a sample's numbers, those that are 0 or 1, and those that are 1.
func (t numberType) survey(sample []byte) (numbers, bits, ones int) {
	for b := range slices.Chunk(sample[:len(sample)/t.width*t.width], t.width) {
		value, ok := t.bit(b)
		numbers, bits, ones = numbers+1, bits+int(ok), ones+int(value)
	}
	return numbers, bits, ones
}

// bitArray finds the type of an array of bits without a header, as NumPy's tofile writes it. The
// widest type that fits is the one, since an array of any integers also fits as bytes.
func bitArray(sample []byte) (t numberType, ok bool, err error) {
	for _, width := range []int{8, 4, 2, 1} {
		for _, t := range []numberType{{width, false, false}, {width, true, false}, {width, false, true}, {width, true, true}} {
			if width == 1 && t != byteType {
				break
			}
			switch numbers, bits, ones := t.survey(sample); {
			case ones == 0 || !nearlyAll(bits, numbers):
			case bits == numbers && ones < minText && width > 1:
				return t, false, refuse("it is nearly all zeros, and could be raw bytes or an array of bits of several types")
			case bits == numbers || 10*ones >= numbers: // a stray value will be named
				return t, true, nil
			}
		}
	}
	return byteType, false, nil
}

// decodeBits reads so many numbers, or all if that is negative.
func (t numberType) decodeBits(in *window, length int64) decoder {
	return func(out *bitWriter) error {
		out.lsbFirst = false // the bits have their own order
		for i := int64(0); i != length && out.err == nil; i++ {
			b := in.peek(t.width)
			if len(b) == 0 && length < 0 {
				break
			} else if len(b) < t.width {
				return refuse("it is cut short after %d numbers", i)
			}
			value, ok := t.bit(b)
			if ok == 0 {
				return refuse("it is an array of bits but for number %d, which is neither 0 nor 1", i+1)
			}
			out.put(value, 1)
			in.skip(t.width)
		}
		return nil
	}
}

// checkBytes refuses arrays that would pass for bytes, though most of their bits are fixed.
func checkBytes(sample []byte) error {
	if len(sample) < 4*minText {
		return nil
	}
	if isUTF8(sample) && count(sample, isNotASCII) > len(sample)/4 {
		return refuse("its bytes have been through a text encoding, which pads them with bits that are not secret; write the key in binary mode")
	}

	var differences byte
	for _, c := range sample {
		differences |= c ^ sample[0]
	}
	first := count(sample, func(c byte) uint { return is(c, sample[0]) })
	second := count(sample, func(c byte) uint { return is(c, sample[0]^differences) })
	if first+second == len(sample) && min(first, second) >= minText {
		return refuse("it has only two different bytes, such as -1 and 1; save those as 0 and 1")
	}

	var zeros [8]int
	for i, c := range sample[:len(sample)&^7] {
		zeros[i%8] += int(is(c, 0))
	}
	if numbers := len(sample) / 8; slices.Max(zeros[:]) == numbers && 2*slices.Min(zeros[:]) < numbers {
		return refuse("some bytes are zero at every step, as in an array of wide numbers; save it as bits, or as bytes with astype(numpy.uint8)")
	}
	return nil
}
