package keyfile

import (
	"bytes"
	"cmp"

	"github.com/privamp/privamp/amplify/internal/scan"
	"github.com/privamp/privamp/internal/sniff"
)

// readText returns the form and the decoder of text in the encoding e.
func readText(raw *scan.Window, e sniff.Encoding, o Options) (reading, error) {
	in := raw.Derive(&scan.ASCIIReader{In: raw, Encoding: e})
	r, err := chooseText(in, o)
	if err := cmp.Or(in.Failure(), err); err != nil {
		return reading{}, err
	}
	switch e.Width {
	case 2:
		r.Description += " in UTF-16"
	case 4:
		r.Description += " in UTF-32"
	}
	return r.from(in), nil
}

// chooseText decides between JSON, a table and plain digits, and refuses other programs' files.
func chooseText(in *scan.Window, o Options) (reading, error) {
	sample := in.Sample()
	body := afterComments(sample)
	if o.Format == JSON || startsJSONObject(body) && (o.detecting() || o.Column != "") {
		in.Skip(len(sample) - len(body))
		return readJSON(in, o)
	}
	if _, isNumber := o.columnNumber(); !isNumber && runsInRows(sample) {
		return reading{}, errRunsInRows
	}
	if o.Column != "" {
		return readColumn(in, o)
	}
	if what := sniff.TextContainer(sample); what != "" {
		return reading{}, refuse("it is %s", what)
	}
	return readDigits(newCursor(in, ""), o)
}

// afterComments returns text without the comments and blank lines at its start.
func afterComments(text []byte) []byte {
	for {
		text = bytes.TrimLeft(text, " \t\n")
		if !sniff.HasPrefix(text, "#") && !sniff.HasPrefix(text, "//") {
			return text
		}
		_, text, _ = bytes.Cut(text, []byte("\n"))
	}
}

func startsJSONObject(text []byte) bool {
	text = bytes.TrimLeft(text, " \t\n[")
	return sniff.HasPrefix(text, "{") && sniff.HasPrefix(bytes.TrimLeft(text[1:], " \t\n"), `"`)
}

// readValues reads what a [picker] has taken out of a file. unit says what its lines count.
func readValues(values *scan.Window, unit string, o Options) (reading, error) {
	r, err := readDigits(newCursor(values, unit), o)
	if err := cmp.Or(values.Failure(), err); err != nil {
		return reading{}, err
	}
	return r.from(values), nil
}

var errUnknown = refuse("it is text in no known key form")

// readDigits chooses an alphabet. It tries the smallest first, since text in it is also valid in the
// larger ones.
func readDigits(at cursor, o Options) (reading, error) {
	sample := at.in.Sample()
	isWholeFile := at.unit == ""
	alphabets := []*alphabet{bitsText, hexText, base64Text}
	if o.SampleWidth > 0 {
		alphabets = []*alphabet{decimalText}
	}
	for _, a := range alphabets {
		l := a.layout(sample, isWholeFile)
		if o.Format == a.format || o.detecting() && a.fits(l) {
			return a.read(at, l, o)
		}
	}
	return reading{}, whyNoAlphabet(sample, isWholeFile, o)
}

// whyNoAlphabet says what text is, if it is not digits.
func whyNoAlphabet(sample []byte, isWholeFile bool, o Options) error {
	if !isWholeFile && len(bytes.TrimSpace(sample)) == 0 {
		return refuse("it is empty")
	}
	if t := surveyTable(sample, ""); isWholeFile && t.isPlain() {
		return t.errSeveralColumns()
	}
	if looksLikeBases(bitsText.layout(sample, isWholeFile).data) {
		return errBases
	}
	err := cmp.Or(whyNotBase64(&base64Text.layout(sample, isWholeFile).census), errUnknown)
	if o.SampleWidth > 0 {
		err = refuse("it is text, but neither decimal numbers nor hex numbers with 0x")
	}
	if isWholeFile && (err == errUnknown || o.SampleWidth > 0) {
		return adviseRaw(err, sample)
	}
	return err
}

// read returns the form and the decoder of text in a. If a was detected, ambiguous text is refused.
func (a *alphabet) read(at cursor, l *layout, o Options) (reading, error) {
	if err := cmp.Or(a.checkDump(l), a.checkUndivided(l)); err != nil {
		return reading{}, err
	}
	if o.detecting() {
		if err := a.checkUnambiguous(l); err != nil {
			return reading{}, err
		}
	}
	s := &scanner{cursor: at, alphabet: a, strict: o.detecting(), parts: partsAfter(l.sample[:l.start])}
	s.skipLines(l.start)
	r := newReading(a.format, a.description, s.decode)
	r.parts = s.parts
	r.ownOrder = a == bitsText || a == decimalText
	if a == decimalText {
		s.sampler = newSampler(o)
		r.decode = s.sampler.complete(s.decode)
		r.Description = s.sampler.String() + " in decimal"
		if startsWithHexNumber(l.first) {
			r.Description = s.sampler.String() + " in hex"
		}
	}
	if !l.picked && o.detecting() {
		r.setDoubt(a.shapeDoubt(l))
	}
	if l.titled {
		r.Description += " after a title"
	}
	return r, nil
}
