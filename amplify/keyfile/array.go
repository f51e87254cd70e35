package keyfile

import "github.com/privamp/privamp/internal/sniff"

// untilEnd is the length of an array that has no header.
const untilEnd = -1

func readBits(t sniff.NumberType, in *window, length int64, format Format, description string) reading {
	r := newReading(format, description, decodeBits(t, in, length))
	r.ownOrder = true
	return r
}

// decodeBits returns the decoder of an array of length bits.
func decodeBits(t sniff.NumberType, in *window, length int64) decoder {
	return decodeEach(t, in, length, func(out *bitWriter, number []byte, index int64) error {
		value, ok := t.Bit(number)
		if ok == 0 {
			return sniff.AdviseWidth(refuse("it is an array of bits, but number %d is neither 0 nor 1", index+1))
		}
		out.put(value, 1)
		return nil
	})
}

// A numberDecoder writes one binary number as bits.
type numberDecoder func(out *bitWriter, number []byte, index int64) error

// decodeEach returns the decoder of an array of length numbers.
func decodeEach(t sniff.NumberType, in *window, length int64, decode numberDecoder) decoder {
	return func(out *bitWriter) error {
		for i := int64(0); i != length && out.err == nil; i++ {
			b := in.peek(t.Width)
			if len(b) == 0 && length == untilEnd {
				break
			}
			if len(b) < t.Width {
				return refuse("it is cut short after %d numbers", i)
			}
			if err := decode(out, b, i); err != nil {
				return err
			}
			in.skip(t.Width)
		}
		return nil
	}
}
