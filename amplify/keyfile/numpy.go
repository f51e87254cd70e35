package keyfile

import (
	"fmt"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/sniff"
)

// readNumPy consumes the header of a .npy file, and returns the form and the decoder of its array.
func readNumPy(in *window, o Options) (reading, error) {
	start, length, ok := sniff.NumPyHeader(in.peek(sniff.SampleBytes))
	end := start + length
	if !ok || len(in.peek(end)) < end {
		return reading{}, refuse("it is not a whole NumPy .npy file")
	}
	array, err := parseNumPyHeader(string(in.peek(end)[start:]))
	if err != nil {
		return reading{}, err
	}
	in.skip(end)

	var r reading
	if o.Column == "" {
		r, err = array.readAll(in, o)
	} else {
		r, err = array.readColumn(in, o)
	}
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

func (a *numpyArray) readAll(in *window, o Options) (reading, error) {
	switch {
	case len(a.types) > 1:
		return reading{}, adviseColumn(
			refuse("it is a NumPy array of records, with the columns %s", listColumns(a.names, len(a.names))))
	case a.fortranOrder && a.longAxes() > 1:
		return reading{}, diag.Advise(
			refuse("it is a NumPy array of shape %s in Fortran order, so its bits have two orders", a.shapeText()),
			"Save array.ravel(), or take one column with %s.", diag.Column)
	}
	r, err := a.read(in, a.types[0], a.length, o)
	isMatrix := len(a.shape) == 2 && a.longAxes() == 2
	if isMatrix && a.shape[0] <= maxTableColumns {
		r.setDoubt(rowsDoubt(int(a.shape[0])))
	}
	if isMatrix && a.shape[1] <= maxTableColumns {
		cause := fmt.Sprintf("all %d columns of the array count as key", a.shape[1])
		r.setDoubt(sniff.Doubt{Cause: cause, Advice: "To take only one, give %s.", Setting: diag.Column})
	}
	return r, err
}

// read decides from the first of length numbers whether they are samples, bits or bytes.
func (a *numpyArray) read(in *window, t numpyType, length int64, o Options) (reading, error) {
	describe := func(contents any) string {
		return fmt.Sprintf("a NumPy array of %v, shape %s", contents, a.shapeText())
	}
	if o.SampleWidth > 0 {
		if err := checkSampleType(t.NumberType); err != nil {
			return reading{}, err
		}
		return readSamples(t.NumberType, in, length, o, NumPy, describe(o.sampling())), nil
	}

	sample := in.peek(int(min(sniff.SampleBytes, length*int64(t.Width))))
	numbers, bits, _ := t.Survey(sample)
	if numbers == 0 || sniff.NearlyAll(bits, numbers) {
		return readBits(t.NumberType, in, length, NumPy, describe("bits")), nil
	}
	if t.Width > 1 || t.boolean {
		err := refuse("it is a NumPy array of %vs that are not just 0 and 1", t.NumberType)
		return reading{}, sniff.AdviseWidth(err)
	}
	if err := sniff.CheckBytes(sample); err != nil {
		return reading{}, err
	}
	return newReading(NumPy, describe("bytes"), decodeBytes(in, length)), nil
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
