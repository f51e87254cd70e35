package keyfile

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/privamp/privamp/amplify/internal/scan"
	"github.com/privamp/privamp/internal/sniff"
)

// In JSON other than a key manager's reply, the key is the field that the options name, or else a list
// beside which nothing else could be a key.

const jsonRefusal = "it is JSON, but has an error"

// An outline is what a sample shows of JSON.
type outline struct {
	paths      []string // of the fields that hold scalars, in order
	candidates []string // those of them that hold a list, or a string that could be a key
	lists      int
	isCut      bool // there may be more after the sample
}

func surveyJSON(sample []byte) outline {
	const maxFields = 1000
	var found outline
	r := &jsonReader{in: scan.NewWindow(bytes.NewReader(sample))}
	defer r.in.Clear()
	r.walk(jsonPlace{}, func(at jsonPlace) {
		isNew := r.err == nil && len(found.paths) < maxFields && !slices.Contains(found.paths, at.path)
		mayBeKey := r.skipCandidate(at)
		if !isNew {
			return
		}
		found.paths = append(found.paths, at.path)
		found.lists += min(1, at.lists)
		if mayBeKey {
			found.candidates = append(found.candidates, at.path)
		}
	})
	found.isCut = r.err != nil // an error will be met again, and reported then
	return found
}

// mayBeETSI reports whether "keys" holds objects, or nothing else could be the key so far.
func (found outline) mayBeETSI() bool {
	isInKeys := func(path string) bool { return strings.HasPrefix(path, "keys.") }
	return slices.ContainsFunc(found.paths, isInKeys) || found.lists == 0 && (found.isCut || found.paths == nil)
}

func (found outline) errNoChoice(cause string) error {
	return adviseColumn(refuse("it is JSON %s; its fields are %s", cause, listColumns(found.paths, len(found.paths))))
}

// readJSON returns the form and the decoder of JSON.
func readJSON(in *scan.Window, o Options) (reading, error) {
	found := surveyJSON(in.Sample())
	if o.Column == "" && o.SampleWidth == 0 && found.mayBeETSI() {
		return readETSI(in, o.detecting()), nil
	}
	field, err := found.choose(o)
	if err != nil {
		return reading{}, err
	}
	field.jsonReader = jsonReader{in: in, refusal: jsonRefusal}

	format := JSON
	if o.Format == JSON {
		o.Format = Auto
	} else if !o.detecting() {
		format = o.Format
	}
	r, err := readValues(pick(in, field.pickAll), "value", o)
	if err != nil {
		return reading{}, err
	}
	r.Format = format
	r.Description += ", in JSON"
	if isName([]byte(field.wanted)) {
		r.Description += " field " + strings.ToValidUTF8(field.wanted, "?")
	}
	return r, nil
}

func (found outline) choose(o Options) (*fieldReader, error) {
	r := &fieldReader{outline: found, wanted: scan.AsASCII(o.Column)}
	index, isNumber := o.columnNumber()
	switch {
	case o.Column == "" && found.lists == 0:
		return nil, found.errNoChoice("with no list")
	case o.Column == "" && len(found.candidates) > 1:
		return nil, found.errNoChoice(severalCandidates)
	case o.Column == "":
		r.wanted, r.isOnlyList = found.candidates[0], true
	case isNumber && 0 <= index && index < len(found.paths):
		r.wanted = found.paths[index]
	}
	r.byName = !slices.Contains(found.paths, r.wanted)
	return r, nil
}

// A fieldReader puts each value of one field on a line.
type fieldReader struct {
	jsonReader
	outline
	wanted     string
	byName     bool // wanted may be the end of a path
	isOnlyList bool // it was chosen for that, so another candidate is an error

	values int
	last   jsonPlace // of those values
}

func (r *fieldReader) pickAll(p *picker) error {
	r.walk(jsonPlace{}, func(at jsonPlace) {
		if at.path == r.wanted || r.byName && at.name == r.wanted {
			r.pickValue(p, at)
		} else {
			r.passValue(at)
		}
	})
	r.end()
	if r.err == nil && r.values == 0 {
		return r.errNoChoice(fmt.Sprintf("with no value in a field %q", r.wanted))
	}
	return r.err
}

func (r *fieldReader) pickValue(p *picker, at jsonPlace) {
	comesAgain := r.values > 0 && !at.repeated && at.serial != r.last.serial
	switch {
	case r.err != nil:
	case r.values > 0 && at.path != r.last.path:
		r.err = r.errNoChoice(fmt.Sprintf("with several fields named %q", r.wanted))
	case comesAgain:
		r.fail("the key's field is there twice")
	case at.lists > 1:
		r.fail("the key's field is a list of lists, which may be a table; save the key as one list")
	}
	r.values++
	r.last = at

	length := 0
	r.scalar(func(c byte) {
		length++
		p.put(c)
	})
	if length == 0 {
		r.fail(fmt.Sprintf("value %d is empty", r.values))
	}
	p.put('\n')
}

func (r *fieldReader) passValue(at jsonPlace) {
	if r.skipCandidate(at) && r.isOnlyList && r.err == nil {
		if !slices.Contains(r.paths, at.path) {
			r.paths = append(r.paths, at.path)
		}
		r.err = r.errNoChoice(severalCandidates)
	}
}

const severalCandidates = "with several lists or long strings"

// skipCandidate skips a scalar, and reports whether its field could be the key: a list, a field that is
// called a key, or a string of hex or base64. A UUID is not one.
func (r *jsonReader) skipCandidate(at jsonPlace) bool {
	const minDigits = 22 // which hold 128 bits
	isString := r.next() == '"'
	var length, digits, dashes uint
	r.scalar(func(c byte) {
		_, isBase64 := base64Digit(c)
		length++
		digits += isBase64 | sniff.Is(c, '=')
		dashes += sniff.Is(c, '-')
	})
	isUUID := length == 36 && dashes == 4
	isDigits := length >= minDigits && digits == length && !isUUID
	return at.lists > 0 || isString && (isDigits || strings.HasSuffix(strings.ToLower(at.name), "key"))
}
