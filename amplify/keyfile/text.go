package keyfile

import (
	"bytes"
	"cmp"
)

// readText returns the form and the decoder of text in the encoding e.
func readText(raw *window, e encoding, format Format) (reading, error) {
	in := newWindow(&asciiReader{in: raw, encoding: e})
	raw.decoded = in
	in.shortSample = raw.shortSample
	sample := in.sample()
	if err := in.failure(); err != nil {
		return reading{}, err
	}
	r, err := chooseText(in, sample, format)
	if err != nil {
		return reading{}, err
	}
	switch e.width {
	case 2:
		r.Description += " in UTF-16"
	case 4:
		r.Description += " in UTF-32"
	}
	return r.from(in), nil
}

var errUnknown = refuse("it is text in no known key form")

// chooseText decides between JSON and the alphabets. It tries the smallest alphabet first, since text in
// it is also valid in the larger ones.
func chooseText(in *window, sample []byte, format Format) (reading, error) {
	detecting := format == Auto
	start := bytes.TrimLeft(sample, " \t\n[")
	if format == JSON || detecting && startsJSONObject(start) {
		decode := func(out *bitWriter) error { return decodeETSI(in, out, detecting) }
		return newReading(JSON, "ETSI GS QKD 014 JSON", decode), nil
	}
	if hasPrefix(start, "-----BEGIN ") {
		return reading{},
			refuse("it is PEM or armor, whose contents have a structure, and are not a bare string of bits")
	}
	for _, a := range []*alphabet{bitsText, hexText, base64Text} {
		l := a.layout(sample)
		if format == a.format || detecting && a.fits(l) {
			return a.read(in, l, detecting)
		}
	}
	return reading{}, cmp.Or(whyNotBase64(&base64Text.layout(sample).census), errUnknown)
}

func startsJSONObject(text []byte) bool {
	return hasPrefix(text, "{") && hasPrefix(bytes.TrimLeft(text[1:], " \t\n"), `"`)
}

// read returns the form and the decoder of text in a. If a was detected, ambiguous text is refused.
func (a *alphabet) read(in *window, l *layout, detected bool) (reading, error) {
	if l.offsets {
		return reading{},
			refuse("it is a dump, whose offsets are not part of the key; make it again without them, as xxd -p does")
	}
	if detected {
		if err := a.checkUnambiguous(l); err != nil {
			return reading{}, err
		}
	}
	s := &scanner{cursor: newCursor(in, ""), alphabet: a, strict: detected}
	s.skipLines(l.start)
	r := newReading(a.format, a.description, s.decode)
	r.ownOrder = a == bitsText
	if l.titled {
		r.Description += " after a title"
	}
	return r, nil
}
