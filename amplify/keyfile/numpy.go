package keyfile

import (
	"math"
	"regexp"
	"strconv"
)

// A .npy file has this magic, two bytes of version, the length of a header, and the header: a Python
// dictionary that describes the array behind it.
const numpyMagic = "\x93NUMPY"

// numpyHeader returns where the header lies.
func numpyHeader(b []byte) (start, length int, ok bool) {
	if len(b) < 13 || !hasPrefix(b, numpyMagic) || b[6] < 1 || b[6] > 3 || b[7] != 0 {
		return 0, 0, false
	}
	start = 8 + 2*min(2, int(b[6]))
	return start, int(min(sampleBytes, readUnit(b[8:start], false))), b[start] == '{'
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

func readNumPy(in *window) (Form, decoder, error) {
	start, length, ok := numpyHeader(in.peek(sampleBytes))
	if !ok || len(in.peek(start+length)) < start+length {
		return Form{}, nil, refuse("it is not a whole NumPy .npy file")
	}
	header := string(in.peek(start + length)[start:])
	in.skip(start + length)
	descr, order, shape := descrField.FindStringSubmatch(header), orderField.FindStringSubmatch(header), shapeField.FindStringSubmatch(header)
	if order == nil || shape == nil {
		return Form{}, nil, refuse("its NumPy header is damaged")
	}
	if descr == nil || descr[2]+descr[3] == "f1" {
		return Form{}, nil, refuse("it is a NumPy array of another type than plain numbers; save bits, or bytes as numpy.uint8")
	}
	size, axes := int64(1), 0
	for _, digits := range integer.FindAllString(shape[1], -1) {
		n, err := strconv.ParseInt(digits, 10, 64)
		if err != nil || n > 0 && size > math.MaxInt64/16/n {
			return Form{}, nil, refuse("its NumPy header claims an impossible size")
		}
		if size *= n; n > 1 {
			axes++
		}
	}
	if order[1] == "True" && axes > 1 {
		return Form{}, nil, refuse("it is a NumPy array in Fortran order, so the order of its bits is in doubt; save array.ravel()")
	}

	t := numberType{int(descr[3][0] - '0'), descr[1] == ">" && descr[3] != "1", descr[2] == "f"}
	sample := in.peek(int(min(sampleBytes, size*int64(t.width))))
	form, decode := Form{NumPy, "a NumPy array of bits"}, t.decodeBits(in, size)
	if numbers, bits, _ := t.survey(sample); numbers > 0 && !nearlyAll(bits, numbers) {
		if t != byteType || descr[2] == "b" {
			return Form{}, nil, refuse("it is a NumPy array of %vs that are not just 0 and 1; save bits, or bytes as numpy.uint8", t)
		}
		if err := checkBytes(sample); err != nil {
			return Form{}, nil, err
		}
		form.Description, decode = "a NumPy array of bytes", decodeBytes(in, size)
	}
	return form, func(out *bitWriter) error {
		err := decode(out)
		if err == nil && out.err == nil && len(in.peek(1)) > 0 {
			return refuse("there is more after its NumPy array")
		}
		return err
	}, nil
}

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
