package keyfile

import (
	"bytes"
	"cmp"
	"math"
)

func readText(raw *window, e encoding, format Format) (Form, decoder, error) {
	in := newWindow(&asciiReader{in: raw, encoding: e})
	raw.also = in
	in.hurried = raw.hurried
	sample := in.sample()
	if err := in.failure(); err != nil {
		return Form{}, nil, err
	}
	form, decode, err := chooseText(in, sample, format)
	if e.width > 1 {
		form.Description += map[int]string{2: " in UTF-16", 4: " in UTF-32"}[e.width]
	}
	return form, func(out *bitWriter) error {
		err := decode(out)
		return cmp.Or(in.failure(), err)
	}, err
}

var errUnknown = refuse("it is text in no known key form")

func chooseText(in *window, sample []byte, format Format) (Form, decoder, error) {
	start := bytes.TrimLeft(sample, " \t\n[")
	if format == JSON || format == Auto && hasPrefix(start, "{") && hasPrefix(bytes.TrimLeft(start[1:], " \t\n"), `"`) {
		return Form{JSON, "ETSI GS QKD 014 JSON"}, func(out *bitWriter) error { return decodeETSI(in, out, format == Auto) }, nil
	}
	if hasPrefix(start, "-----BEGIN ") {
		return Form{}, nil, refuse("it is PEM or armor, whose contents have a structure, and are not a bare string of bits")
	}
	for _, a := range []*alphabet{bitsText, hexText, base64Text} {
		l := a.layout(sample)
		if format != a.format && (format != Auto || !a.fits(l)) {
			continue
		}
		if l.offsets {
			return Form{}, nil, refuse("it is a dump, whose offsets are not part of the key; make it again without them, as xxd -p does")
		}
		if err := a.doubt(l); err != nil && format == Auto {
			return Form{}, nil, err
		}
		form := Form{a.format, a.description}
		if l.titled {
			form.Description += " after a title"
		}
		s := &scanner{in: in, alphabet: a, strict: format == Auto, line: 1, column: 1}
		s.pass(l.start)
		return form, s.decode, nil
	}
	return Form{}, nil, cmp.Or(whyNotBase64(&base64Text.layout(sample).census), errUnknown)
}

// fits reports whether text is meant to be in an alphabet, though it may have slips.
func (a *alphabet) fits(l *layout) bool {
	n := &l.census
	switch a {
	case bitsText:
		return nearlyAll(n.bits, n.alphanumeric()) && !hasPrefix(l.first, "0x") || spelledOut(l.first)
	case hexText:
		return nearlyAll(n.digits+n.hexLetters, n.alphanumeric()) || hasPrefix(l.first, "0x") || hasPrefix(l.first, `\x`)
	}
	return whyNotBase64(n) == nil && (mixedCase(l.first) || !bytes.Contains(l.first, []byte(" ")))
}

// doubt finds text that fits an alphabet and yet does not fill it, or is not one string.
func (a *alphabet) doubt(l *layout) error {
	n := &l.census
	switch {
	case l.elided:
		return refuse("the array was printed with ..., so most of the key is missing; save it with numpy.save")
	case l.columns:
		return refuse("it is a table with several columns; keep only the key's")
	case a != hexText || hasPrefix(l.first, "0x") || hasPrefix(l.first, `\x`):
	case nearlyAll(n.digits, n.alphanumeric()) && (n.hexLetters == 0 || n.digits > 100):
		return refuse("it has only decimal digits, or nearly: as hex, 3.3 bits a character would count as 4")
	case n.digits == 0:
		return refuse("it has only the letters A to F: as hex, 2.6 bits a character would count as 4")
	}
	return nil
}

// whyNotBase64 returns nil if each kind of character has about its share. Otherwise the text is in a
// smaller alphabet, or is words.
func whyNotBase64(n *census) error {
	total := n.alphanumeric() + n.standard + n.url
	switch {
	case total == 0:
		return errUnknown
	case n.upper == total:
		return refuse("it has only capital letters: as base64, 4.7 bits a character would count as 6")
	case n.lower == total:
		return refuse("it has only small letters, and is text in no known key form: as base64, 4.7 bits a character would count as 6")
	case n.lower == 0 && n.digits > 0:
		return refuse("it has only capital letters and digits, like base32: as base64, 5 bits a character would count as 6")
	case n.lower == 0 || n.upper == 0 || n.standard > 0 && n.url > 0:
		return errUnknown
	}
	// The G-test, which refuses true base64 about once in a million times.
	var g float64
	for _, kind := range [][2]int64{{n.upper, 26}, {n.lower, 26}, {n.digits, 10}, {n.standard + n.url, 2}} {
		if seen := float64(kind[0]); seen > 0 {
			g += 2 * seen * math.Log(seen*64/float64(kind[1]*total))
		}
	}
	if g > 31 {
		return errUnknown
	}
	return nil
}
