package keyfile

import (
	"slices"

	"github.com/privamp/privamp/amplify/internal/scan"
	"github.com/privamp/privamp/internal/sniff"
)

// untilEnd is the length of an array that has no header.
const untilEnd = -1

func readBits(t sniff.NumberType, in *scan.Window, length int64, format Format, description string) reading {
	r := newReading(format, description, decodeBits(t, in, length))
	r.ownOrder = true
	return r
}

// decodeBits returns the decoder of an array of length bits.
func decodeBits(t sniff.NumberType, in *scan.Window, length int64) decoder {
	return decodeRuns(t, in, length, func(out *bitWriter, numbers []byte, index int64) error {
		for number := range slices.Chunk(numbers, t.Width) {
			index++
			value, ok := t.Bit(number)
			if ok == 0 {
				return sniff.AdviseWidth(refuse("it is an array of bits, but number %d is neither 0 nor 1", index))
			}
			out.put(value, 1)
		}
		return nil
	})
}

// A runDecoder writes some binary numbers as bits. index is that of the first.
type runDecoder func(out *bitWriter, numbers []byte, index int64) error

// decodeRuns returns the decoder of an array of length numbers. It passes on as many as have arrived.
func decodeRuns(t sniff.NumberType, in *scan.Window, length int64, decode runDecoder) decoder {
	return func(out *bitWriter) error {
		for index := int64(0); index != length && out.err == nil; {
			next := in.Peek(t.Width)
			if len(next) == 0 && length == untilEnd {
				break
			}
			if len(next) < t.Width {
				return refuse("it is cut short after %d numbers", index)
			}
			count := min(len(in.Rest()), sniff.SampleBytes) / t.Width
			if length != untilEnd {
				count = int(min(int64(count), length-index))
			}
			if err := decode(out, in.Peek(count*t.Width), index); err != nil {
				return err
			}
			in.Skip(count * t.Width)
			index += int64(count)
		}
		return nil
	}
}
