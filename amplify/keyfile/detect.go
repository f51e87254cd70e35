package keyfile

import "cmp"

// minText is the least length at which text can be told from random bytes.
const minText = 16

// A decoder writes the rest of its input as bits.
type decoder func(out *bitWriter) error

// A reading is a way to read a file.
type reading struct {
	Form
	decode   decoder
	ownOrder bool // it is a list of bits, to which Options.LSBFirst does not apply
	verbatim bool // the file's bytes are the key's, so they need no decoding
}

func newReading(format Format, description string, decode decoder) reading {
	return reading{Form: Form{Format: format, Description: description}, decode: decode}
}

// from makes r report a failure of its input first, since that makes a good file look truncated.
func (r reading) from(in *window) reading {
	decode := r.decode
	r.decode = func(out *bitWriter) error {
		err := decode(out)
		return cmp.Or(out.err, in.failure(), err)
	}
	return r
}

// An input is a file whose form is not known yet.
type input struct {
	in         *window
	sample     []byte // the start of in
	whole      bool   // the sample is the whole file
	hasRawSize bool   // the file's size is Options.RawBytes
}

// detect returns the way to read a file.
func detect(file input, o Options) (reading, error) {
	if err := cmp.Or(o.check(), file.in.failure()); err != nil {
		return reading{}, err
	}
	r, err := choose(file, o)
	if err != nil {
		return reading{}, err
	}
	if o.LSBFirst && !r.ownOrder {
		r.Description += ", low bit first"
	}
	return r.from(file.in), nil
}

// choose decides between raw bytes, NumPy, text and other binary data.
func choose(file input, o Options) (reading, error) {
	format := cmp.Or(o.Format, Auto)
	if format == Raw || len(file.sample) == 0 {
		return readRaw(file.in), nil
	}
	if format == NumPy || format == Auto && isNumPy(file.sample) {
		return readNumPy(file.in)
	}

	encoding, isText := textEncoding(file.sample)
	short := len(file.sample) < minText
	wrongSizeForRaw := o.RawBytes > 0 && !file.hasRawSize
	switch {
	case format != Auto && format != Bits: // the other formats are always text
		return readText(file.in, encoding, format)
	case isText && (format == Bits || !short || wrongSizeForRaw):
		return readText(file.in, encoding, format)
	case format == Auto && (short || file.hasRawSize):
		return readRaw(file.in), nil
	}
	return chooseBinary(file, format)
}

// chooseBinary decides between an array of bits and raw bytes, and refuses other programs' files.
func chooseBinary(file input, format Format) (reading, error) {
	if what := container(file.sample, file.whole); what != "" {
		return reading{}, refuse("it is %s", what)
	}
	t, isBits, err := bitArray(file.sample)
	if err != nil {
		return reading{}, err
	}
	if isBits || format == Bits {
		return t.readBits(file.in, untilEnd, Bits, "one bit in each "+t.String()), nil
	}
	if err := checkBytes(file.sample); err != nil {
		return reading{}, err
	}
	return readRaw(file.in), nil
}
