package keyfile

import (
	"fmt"
	"slices"
)

// A numberType is a binary type of number in which an array may hold bits.
type numberType struct {
	width     int // in bytes
	bigEndian bool
	float     bool
	signed    bool
}

var byteType = numberType{width: 1}

func (t numberType) String() string {
	if t.width == 1 {
		return "byte"
	}
	if t.float {
		return fmt.Sprintf("%d-bit float", 8*t.width)
	}
	return fmt.Sprintf("%d-bit integer", 8*t.width)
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
		numbers++
		bits += int(ok)
		ones += int(value)
	}
	return numbers, bits, ones
}

// arrayTypes lists the types widest first, since an array of any integers is also an array of bytes.
func arrayTypes() (types []numberType) {
	for _, width := range []int{8, 4, 2} {
		types = append(types,
			numberType{width: width},
			numberType{width: width, bigEndian: true},
			numberType{width: width, float: true},
			numberType{width: width, float: true, bigEndian: true})
	}
	return append(types, byteType)
}

// bitArray finds the type of an array of bits without a header, as NumPy's tofile writes it.
func bitArray(sample []byte) (t numberType, ok bool, err error) {
	for _, t := range arrayTypes() {
		numbers, bits, ones := t.survey(sample)
		if ones == 0 || !nearlyAll(bits, numbers) {
			continue
		}
		onlyBits := bits == numbers
		if onlyBits && ones < minText && t.width > 1 {
			err := refuse("it is nearly all zeros, and could be raw bytes or an array of bits of several types")
			return t, false, adviseRaw(err)
		}
		if onlyBits || 10*ones >= numbers { // the decoder will report a stray value
			return t, true, nil
		}
	}
	return byteType, false, nil
}

// untilEnd is the length of an array that has no header.
const untilEnd = -1

func (t numberType) readBits(in *window, length int64, format Format, description string) reading {
	r := newReading(format, description, t.decodeBits(in, length))
	r.ownOrder = true
	return r
}

// decodeBits returns the decoder of an array of length bits.
func (t numberType) decodeBits(in *window, length int64) decoder {
	return t.decodeEach(in, length, func(out *bitWriter, number []byte, index int64) error {
		value, ok := t.bit(number)
		if ok == 0 {
			return adviseWidth(refuse("it is an array of bits, but number %d is neither 0 nor 1", index+1))
		}
		out.put(value, 1)
		return nil
	})
}

// A numberDecoder writes one binary number as bits.
type numberDecoder func(out *bitWriter, number []byte, index int64) error

// decodeEach returns the decoder of an array of length numbers.
func (t numberType) decodeEach(in *window, length int64, decode numberDecoder) decoder {
	return func(out *bitWriter) error {
		for i := int64(0); i != length && out.err == nil; i++ {
			b := in.peek(t.width)
			if len(b) == 0 && length == untilEnd {
				break
			}
			if len(b) < t.width {
				return refuse("it is cut short after %d numbers", i)
			}
			if err := decode(out, b, i); err != nil {
				return err
			}
			in.skip(t.width)
		}
		return nil
	}
}
