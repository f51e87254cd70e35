package keyfile

import (
	"bytes"
	"cmp"
)

// readText returns the form and the decoder of text in the encoding e.
func readText(raw *window, e encoding, format Format) (Form, decoder, error) {
	in := newWindow(&asciiReader{in: raw, encoding: e})
	raw.decoded = in
	in.shortSample = raw.shortSample
	sample := in.sample()
	if err := in.failure(); err != nil {
		return Form{}, nil, err
	}
	form, decode, err := chooseText(in, sample, format)
	if err != nil {
		return Form{}, nil, err
	}
	switch e.width {
	case 2:
		form.Description += " in UTF-16"
	case 4:
		form.Description += " in UTF-32"
	}
	return form, func(out *bitWriter) error {
		err := decode(out)
		return cmp.Or(in.failure(), err)
	}, nil
}

var errUnknown = refuse("it is text in no known key form")

// chooseText decides between JSON and the alphabets. It tries the smallest alphabet first, since text in
// it is also valid in the larger ones.
func chooseText(in *window, sample []byte, format Format) (Form, decoder, error) {
	detecting := format == Auto
	start := bytes.TrimLeft(sample, " \t\n[")
	if format == JSON || detecting && startsJSONObject(start) {
		decode := func(out *bitWriter) error { return decodeETSI(in, out, detecting) }
		return Form{JSON, "ETSI GS QKD 014 JSON"}, decode, nil
	}
	if hasPrefix(start, "-----BEGIN ") {
		return Form{}, nil,
			refuse("it is PEM or armor, whose contents have a structure, and are not a bare string of bits")
	}
	for _, a := range []*alphabet{bitsText, hexText, base64Text} {
		l := a.layout(sample)
		if format == a.format || detecting && a.fits(l) {
			return a.read(in, l, detecting)
		}
	}
	return Form{}, nil, cmp.Or(whyNotBase64(&base64Text.layout(sample).census), errUnknown)
}

func startsJSONObject(text []byte) bool {
	return hasPrefix(text, "{") && hasPrefix(bytes.TrimLeft(text[1:], " \t\n"), `"`)
}

// read returns the form and the decoder of text in a. If a was detected, ambiguous text is refused.
func (a *alphabet) read(in *window, l *layout, detected bool) (Form, decoder, error) {
	if l.offsets {
		return Form{}, nil,
			refuse("it is a dump, whose offsets are not part of the key; make it again without them, as xxd -p does")
	}
	if detected {
		if err := a.checkUnambiguous(l); err != nil {
			return Form{}, nil, err
		}
	}
	form := Form{a.format, a.description}
	if l.titled {
		form.Description += " after a title"
	}
	s := &scanner{in: in, alphabet: a, strict: detected, line: 1, column: 1}
	s.skipLines(l.start)
	return form, s.decode, nil
}
