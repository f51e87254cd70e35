package keyfile

import "cmp"

// minText is the least length at which text can be told from random bytes.
const minText = 16

// A decoder writes the rest of its input as bits.
type decoder func(out *bitWriter) error

// An input is a file whose form is not known yet.
type input struct {
	in         *window
	sample     []byte // the start of in
	whole      bool   // the sample is the whole file
	hasRawSize bool   // the file's size is Options.RawBytes
}

// detect returns the form of a file, and its decoder.
func detect(file input, o Options) (Form, decoder, error) {
	if err := cmp.Or(o.check(), file.in.failure()); err != nil {
		return Form{}, nil, err
	}
	form, decode, err := choose(file, o)
	if err != nil {
		return Form{}, nil, err
	}
	if o.LSBFirst && form.Format != Bits {
		form.Description += ", low bit first"
	}
	return form, func(out *bitWriter) error {
		err := decode(out)
		// A failed write or read comes first, since it makes a good file look truncated.
		return cmp.Or(out.err, file.in.failure(), err)
	}, nil
}

// choose decides between raw bytes, NumPy, text and other binary data.
func choose(file input, o Options) (Form, decoder, error) {
	format := cmp.Or(o.Format, Auto)
	if format == Raw || len(file.sample) == 0 {
		return rawForm, decodeRaw(file.in), nil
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
		return rawForm, decodeRaw(file.in), nil
	}
	return chooseBinary(file, format)
}

// chooseBinary decides between an array of bits and raw bytes, and refuses other programs' files.
func chooseBinary(file input, format Format) (Form, decoder, error) {
	if what := container(file.sample, file.whole); what != "" {
		return Form{}, nil, refuse("it is %s", what)
	}
	t, isBits, err := bitArray(file.sample)
	if err != nil {
		return Form{}, nil, err
	}
	if isBits || format == Bits {
		return Form{Bits, "one bit in each " + t.String()}, t.decodeBits(file.in, untilEnd), nil
	}
	if err := checkBytes(file.sample); err != nil {
		return Form{}, nil, err
	}
	return rawForm, decodeRaw(file.in), nil
}
