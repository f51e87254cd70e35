package keyfile

import (
	"math"
	"regexp"
	"strconv"
)

// A .npy file has this magic, two bytes of version, the length of a header, and the header: a Python
// dictionary that describes the array behind it.
const numpyMagic = "\x93NUMPY"

// numpyHeader returns the position of the header in b.
func numpyHeader(b []byte) (start, length int, ok bool) {
	if len(b) < 13 || !hasPrefix(b, numpyMagic) || b[6] < 1 || b[6] > 3 || b[7] != 0 {
		return 0, 0, false
	}
	start = 8 + 2*min(2, int(b[6])) // the length has two bytes in version 1, and four in later ones
	length = int(min(sampleBytes, readUnit(b[8:start], false)))
	return start, length, b[start] == '{'
}

func isNumPy(sample []byte) bool {
	_, _, ok := numpyHeader(sample)
	return ok
}

var (
	descrField = regexp.MustCompile(`['"]descr['"]:\s*['"]([<>|])([biuf])([1248])['"]`)
	orderField = regexp.MustCompile(`['"]fortran_order['"]:\s*(True|False)`)
	shapeField = regexp.MustCompile(`['"]shape['"]:\s*\(([\d\s,L]*)\)`)
	integer    = regexp.MustCompile(`\d+`)
)

// A numpyArray is what a header says about its array.
type numpyArray struct {
	numberType
	boolean bool
	length  int64 // in numbers
}

// readNumPy consumes the header of a .npy file, and returns the form and the decoder of its array.
func readNumPy(in *window) (reading, error) {
	start, length, ok := numpyHeader(in.peek(sampleBytes))
	end := start + length
	if !ok || len(in.peek(end)) < end {
		return reading{}, refuse("it is not a whole NumPy .npy file")
	}
	array, err := parseNumPyHeader(string(in.peek(end)[start:]))
	if err != nil {
		return reading{}, err
	}
	in.skip(end)
	r, err := array.choose(in)
	if err != nil {
		return reading{}, err
	}
	decode := r.decode
	r.decode = func(out *bitWriter) error {
		err := decode(out)
		if err == nil && out.err == nil && len(in.peek(1)) > 0 {
			return refuse("there is more after its NumPy array")
		}
		return err
	}
	return r, nil
}

func parseNumPyHeader(header string) (numpyArray, error) {
	descr := descrField.FindStringSubmatch(header)
	order := orderField.FindStringSubmatch(header)
	shape := shapeField.FindStringSubmatch(header)
	if order == nil || shape == nil {
		return numpyArray{}, refuse("its NumPy header is damaged")
	}
	if descr == nil || descr[2]+descr[3] == "f1" {
		return numpyArray{},
			refuse("it is a NumPy array whose type is not a plain number; save bits, or bytes as numpy.uint8")
	}
	length, longAxes, err := parseShape(shape[1])
	if err != nil {
		return numpyArray{}, err
	}
	if order[1] == "True" && longAxes > 1 {
		return numpyArray{},
			refuse("it is a NumPy array in Fortran order, so the order of its bits is ambiguous; save array.ravel()")
	}
	byteOrder, kind := descr[1], descr[2]
	width := int(descr[3][0] - '0')
	t := numberType{width: width, bigEndian: byteOrder == ">" && width > 1, float: kind == "f"}
	return numpyArray{numberType: t, boolean: kind == "b", length: length}, nil
}

// parseShape returns the product of a shape's dimensions, and how many of them exceed 1.
func parseShape(shape string) (length int64, longAxes int, err error) {
	length = 1
	for _, digits := range integer.FindAllString(shape, -1) {
		n, err := strconv.ParseInt(digits, 10, 64)
		if err != nil || n > 0 && length > math.MaxInt64/16/n {
			return 0, 0, refuse("its NumPy header claims an impossible size")
		}
		length *= n
		if n > 1 {
			longAxes++
		}
	}
	return length, longAxes, nil
}

// choose decides from the first numbers whether the array holds bits or bytes.
func (a numpyArray) choose(in *window) (reading, error) {
	sample := in.peek(int(min(sampleBytes, a.length*int64(a.width))))
	numbers, bits, _ := a.survey(sample)
	if numbers == 0 || nearlyAll(bits, numbers) {
		return a.readBits(in, a.length, NumPy, "a NumPy array of bits"), nil
	}
	if a.numberType != byteType || a.boolean {
		return reading{}, refuse("it is a NumPy array of %vs that are not just 0 and 1; "+
			"save bits, or bytes as numpy.uint8", a.numberType)
	}
	if err := checkBytes(sample); err != nil {
		return reading{}, err
	}
	return newReading(NumPy, "a NumPy array of bytes", decodeBytes(in, a.length)), nil
}

// decodeBytes returns the decoder that copies size bytes.
func decodeBytes(in *window, size int64) decoder {
	return func(out *bitWriter) error {
		for left := size; left > 0 && out.err == nil; {
			b := in.rest()
			if len(b) == 0 {
				return refuse("it is cut short: its NumPy header promises %d bytes more", left)
			}
			b = b[:min(int64(len(b)), left)]
			out.write(b)
			in.skip(len(b))
			left -= int64(len(b))
		}
		return nil
	}
}
