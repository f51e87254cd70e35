package keyfile

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/privamp/privamp/amplify/internal/scan"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/sniff"
)

// A decoder writes the rest of its input as bits.
type decoder func(out *bitWriter) error

// A reading is a way to read a file.
type reading struct {
	Form
	decode   decoder
	ownOrder bool   // it is a list of bits or samples, so Options.LSBFirst does not apply to its bytes
	verbatim bool   // the file's bytes are the key's, so they need no decoding
	parts    *parts // of text, once it is decoded
}

// formAfter returns the form with any doubt that only decoding can raise. Raw bytes were judged by their sample,
// and samples may have bits that never change, since their entropy is stated for that.
func (r reading) formAfter(out *bitWriter, o Options) Form {
	r.setDoubt(cmp.Or(r.parts.doubt(), r.doubt))
	if r.Doubt() == nil && !r.verbatim && o.SampleWidth == 0 {
		r.setDoubt(out.start.doubt())
	}
	return r.Form
}

func newReading(format Format, description string, decode decoder) reading {
	return reading{Form: Form{Format: format, Description: description}, decode: decode}
}

// from makes r report a failure of its input first, since that makes a good file look truncated.
func (r reading) from(in *scan.Window) reading {
	decode := r.decode
	r.decode = func(out *bitWriter) error {
		err := decode(out)
		return cmp.Or(out.err, in.Failure(), err)
	}
	return r
}

// An input is a file whose form is not known yet.
type input struct {
	in         *scan.Window
	sample     []byte // the start of in
	whole      bool   // the sample is the whole file
	hasRawSize bool   // the file's size is Options.RawBytes
}

// detect returns the way to read a file.
func detect(file input, o Options) (reading, error) {
	r, err := choose(file, o)
	if err := cmp.Or(file.in.Failure(), err); err != nil {
		return reading{}, err
	}
	if o.LSBFirst && (!r.ownOrder || o.SampleWidth > 0) {
		r.Description += ", low bit first"
	}
	if o.SkipBytes > 0 {
		r.Description += fmt.Sprintf(", after a header of %d bytes", o.SkipBytes)
	}
	return r.from(file.in), nil
}

// choose decides between NumPy, text and other binary data.
func choose(file input, o Options) (reading, error) {
	if len(file.sample) == 0 {
		return readRaw(file.in), nil
	}
	if o.Format == NumPy || o.detecting() && sniff.IsNumPy(file.sample) {
		if o.SampleType != "" {
			return reading{}, errNotBare
		}
		return readNumPy(file.in, o)
	}

	encoding, isText := sniff.TextEncoding(file.sample)
	mayBeShortRaw := len(file.sample) < sniff.MinText && o.SampleWidth == 0 && o.Column == ""
	wrongSizeForRaw := o.RawBytes > 0 && !file.hasRawSize
	switch {
	case o.Format == Raw:
		return chooseBinary(file, o)
	case isText && o.detecting() && o.SampleWidth > 0 && o.Column == "":
		return choosePrintable(file, encoding, o)
	case !o.detecting() && o.Format != Bits: // the other formats are always text
		return readText(file.in, encoding, o)
	case isText && (o.Format == Bits || !mayBeShortRaw || wrongSizeForRaw):
		return readText(file.in, encoding, o)
	case o.detecting() && (mayBeShortRaw || file.hasRawSize):
		r := readRaw(file.in)
		if isText && file.whole {
			r.setDoubt(sniff.ShortTextDoubt(file.sample))
		}
		return r, nil
	}
	return chooseBinary(file, o)
}

// choosePrintable is for samples whose bytes are nearly all printable. Nearly any text would pass for binary numbers
// that fill their type. But if their top four bits are spare, then text passes only with a line break, a tab or a zero
// beside each character, and such text has no other control characters.
func choosePrintable(file input, e sniff.Encoding, o Options) (reading, error) {
	s := o.sampling()
	t, fits := s.typeOf(file.sample, o.SampleType)
	mayBeBinary := fits && t.Width > 1 && s.width <= 8*t.Width-4
	if mayBeBinary && 64*sniff.Count(file.sample, sniff.IsControl) > len(file.sample)+64 {
		return chooseBinary(file, o)
	}
	if o.SampleType != "" {
		err := refuse("it looks like text, and not like samples of the stated type")
		return reading{}, adviseRaw(diag.Advise(err, "If it is text, leave out %s.", diag.SampleType), file.sample)
	}
	mayBeBinary = mayBeBinary && !sniff.IsWritten(file.sample)
	advise := func(err error) error {
		if mayBeBinary && errors.Is(err, ErrRefused) {
			return sniff.AdviseRaw(err)
		}
		return err
	}
	r, err := readText(file.in, e, o)
	decode := r.decode
	r.decode = func(out *bitWriter) error { return advise(decode(out)) }
	return r, advise(err)
}

// adviseRaw is for printable bytes that are refused as text, unless they plainly are text.
func adviseRaw(err error, sample []byte) error {
	if sniff.IsWritten(sample) {
		return err
	}
	return sniff.AdviseRaw(err)
}

// chooseBinary decides between samples, an array of bits and raw bytes, and refuses other programs' files.
func chooseBinary(file input, o Options) (reading, error) {
	if o.Format != Raw {
		if what := sniff.Container(file.sample, file.whole); what != "" {
			return reading{}, refuse("it is %s", what)
		}
	}
	switch {
	case o.Column != "":
		err := refuse("it is binary data, which has no columns")
		return reading{}, diag.Advise(err, "Leave out %s.", diag.Column)
	case o.SampleWidth > 0:
		return readBinarySamples(file, o)
	case o.Format == Raw:
		r := readRaw(file.in)
		r.setDoubt(sniff.StuckDoubt(file.sample, 0))
		return r, nil
	}

	t, isBits, err := sniff.BitArray(file.sample)
	if err != nil {
		return reading{}, err
	}
	if isBits || o.Format == Bits {
		return readBits(t, file.in, untilEnd, Bits, "one bit in each "+t.String()), nil
	}
	if err := sniff.CheckBytes(file.sample); err != nil {
		return reading{}, err
	}
	r := readRaw(file.in)
	r.setDoubt(sniff.RawDoubt(file.sample, file.whole))
	return r, nil
}
