package keyfile

import (
	"fmt"

	"github.com/privamp/privamp/amplify/internal/scan"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/sniff"
)

// A numpyArray is an array of plain numbers, or of records of them.
type numpyArray struct{ *scan.NumPyArray }

var errNotNumbers = refuse("it is a NumPy array whose type is not a plain number; save bits, or bytes as numpy.uint8")

// readNumPy consumes the header of a .npy file, and returns the form and the decoder of its array.
func readNumPy(in *scan.Window, o Options) (reading, error) {
	header, err := scan.ReadNumPyHeader(in)
	if err != nil {
		return reading{}, err
	}
	if header.Types == nil {
		return reading{}, errNotNumbers
	}
	array := numpyArray{header}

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
		if err == nil && out.err == nil && len(in.Peek(1)) > 0 {
			return refuse("there is more after its NumPy array")
		}
		return err
	}
	return r, nil
}

func (a numpyArray) readAll(in *scan.Window, o Options) (reading, error) {
	switch {
	case len(a.Types) > 1:
		names, _ := a.columns()
		return reading{}, adviseColumn(
			refuse("it is a NumPy array of records, with the columns %s", listColumns(names, len(names))))
	case a.FortranOrder && a.LongAxes() > 1:
		return reading{}, diag.Advise(
			refuse("it is a NumPy array of shape %s in Fortran order, so its bits have two orders", a.ShapeText()),
			"Save array.ravel(), or take one column with %s.", diag.Column)
	}
	r, err := a.read(in, a.Types[0], a.Length, o)
	if err != nil {
		return reading{}, err
	}
	r.decode = a.inRows(r)
	isMatrix := len(a.Shape) == 2 && a.LongAxes() == 2
	if isMatrix && a.Shape[0] <= maxTableColumns {
		r.setDoubt(rowsDoubt(int(a.Shape[0])))
	}
	if isMatrix && a.Shape[1] <= maxTableColumns {
		cause := fmt.Sprintf("all %d columns of the array count as key", a.Shape[1])
		r.setDoubt(sniff.Doubt{Cause: cause, Advice: "To take only one, give %s.", Setting: diag.Column})
	}
	return r, nil
}

// inRows returns the decoder of bits or bytes that also says how wide the array's rows are.
func (a numpyArray) inRows(r reading) decoder {
	if len(a.Shape) < 2 || a.Length == 0 {
		return r.decode
	}
	rowBits := a.Length / a.Shape[0]
	if !r.ownOrder {
		rowBits *= 8
	}
	return func(out *bitWriter) error {
		out.start.rowBits = rowBits
		return r.decode(out)
	}
}

// read decides from the first of length numbers whether they are samples, bits or bytes.
func (a numpyArray) read(in *scan.Window, t scan.NumPyType, length int64, o Options) (reading, error) {
	if !t.IsNumber() {
		return reading{}, errNotNumbers
	}
	describe := func(contents any) string {
		return fmt.Sprintf("a NumPy array of %v, shape %s", contents, a.ShapeText())
	}
	if o.SampleWidth > 0 {
		if err := checkSampleType(t.NumberType); err != nil {
			return reading{}, err
		}
		return readSamples(t.NumberType, in, length, o, NumPy, describe(o.sampling())), nil
	}

	sample := in.Peek(int(min(sniff.SampleBytes, length*int64(t.Width))))
	numbers, bits, _ := t.Survey(sample)
	if numbers == 0 || sniff.NearlyAll(bits, numbers) {
		return readBits(t.NumberType, in, length, NumPy, describe("bits")), nil
	}
	if t.Width > 1 || t.Kind == 'b' {
		err := refuse("it is a NumPy array of %vs that are not just 0 and 1", t.NumberType)
		return reading{}, sniff.AdviseWidth(err)
	}
	if err := sniff.CheckBytes(sample); err != nil {
		return reading{}, err
	}
	r := newReading(NumPy, describe("bytes"), decodeBytes(in, length))
	r.SignedBytes = t.Signed
	return r, nil
}

// decodeBytes returns the decoder that copies size bytes.
func decodeBytes(in *scan.Window, size int64) decoder {
	return func(out *bitWriter) error {
		for left := size; left > 0 && out.err == nil; {
			b := in.Rest()
			if len(b) == 0 {
				return refuse("it is cut short: its NumPy header promises %d bytes more", left)
			}
			b = b[:min(int64(len(b)), left)]
			out.write(b)
			in.Skip(len(b))
			left -= int64(len(b))
		}
		return nil
	}
}
