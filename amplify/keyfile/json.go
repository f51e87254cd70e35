package keyfile

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/privamp/privamp/amplify/internal/scan"
	"github.com/privamp/privamp/internal/sniff"
)

// encoding/json would hold each value as a string, which can be long and cannot be cleared.

const (
	maxDepth       = 64  // of nested values
	maxStringBytes = 100 // that are kept of a name or a key_ID
)

// A jsonReader keeps its first error, and then reads nothing more.
type jsonReader struct {
	in      *scan.Window
	err     error
	refusal string // how its errors begin
	fields  int    // that walk has met
	idle    int    // bytes since the last key
	maxIdle int    // or 0 for no limit
}

func (r *jsonReader) fail(problem string) {
	r.err = cmp.Or(r.err, refuse("%s: %s", r.refusal, problem))
}

// end checks that nothing follows the value that was read.
func (r *jsonReader) end() {
	r.next()
	if len(r.in.Peek(1)) > 0 {
		r.fail("there is more after its end")
	}
}

// take returns the next byte, or 0 after an error.
func (r *jsonReader) take() byte {
	b := r.in.Peek(1)
	r.idle++
	if r.maxIdle > 0 && r.idle > r.maxIdle {
		r.fail("no key follows in a million characters")
	}
	if len(b) == 0 {
		r.fail("it is cut short")
	}
	if r.err != nil {
		return 0
	}
	r.in.Skip(1)
	return b[0]
}

// next skips spaces, and returns the byte after them without taking it.
func (r *jsonReader) next() byte {
	for b := r.in.Peek(1); len(b) > 0 && r.err == nil; b = r.in.Peek(1) {
		if sniff.IsSpace(b[0]) == 0 {
			return b[0]
		}
		r.take()
	}
	return 0
}

func (r *jsonReader) expect(c byte) {
	r.next()
	if r.take() != c {
		r.fail(strconv.QuoteRune(rune(c)) + " is missing")
	}
}

func (r *jsonReader) list(open, close byte, item func()) {
	r.expect(open)
	for first := true; r.err == nil && r.next() != close; first = false {
		if !first {
			r.expect(',')
		}
		item()
	}
	r.expect(close)
}

// object reads an object, and calls value to read each field. The required field, if not "", must occur once.
func (r *jsonReader) object(value func(name string), required string) {
	found := 0
	r.list('{', '}', func() {
		name := r.shortString()
		r.expect(':')
		if name == required {
			found++
		}
		value(name)
	})
	if required != "" && found != 1 {
		r.fail("an object must have " + strconv.Quote(required) + " once")
	}
}

func (r *jsonReader) shortString() string {
	var s []byte
	r.characters(func(c byte) {
		if len(s) < maxStringBytes {
			s = append(s, c)
		}
	})
	return string(s)
}

// characters calls f for each character of a string. Some encoders escape '/', '+' and '='.
func (r *jsonReader) characters(f func(c byte)) {
	r.expect('"')
	for c := r.take(); r.err == nil && c != '"'; c = r.take() {
		if c == '\\' {
			c = r.escape()
		}
		f(c)
	}
}

// escape reads what follows a backslash. It returns 0x80 for anything outside ASCII.
func (r *jsonReader) escape() byte {
	c := r.take()
	switch c {
	case 'n', 'r', 't':
		return ' '
	case 'b', 'f':
		return 0
	case 'u':
		var code uint
		for range 4 {
			value, ok := sniff.HexDigit(r.take())
			code = code<<4 | value | (1-ok)<<16 // an invalid digit puts the code outside ASCII
		}
		return byte(min(code, 0x80))
	}
	return c
}

var valueEnds = sniff.NewCharset(",]}\x00")

// scalar calls f for each character of a string, a number, true, false or null.
func (r *jsonReader) scalar(f func(c byte)) {
	if r.next() == '"' {
		r.characters(f)
		return
	}
	f(r.take())
	for r.err == nil && valueEnds.Has(r.next()) == 0 {
		f(r.take())
	}
}

// A jsonPlace says where a scalar stands.
type jsonPlace struct {
	path     string // the names that lead to it, joined by dots
	name     string // the last of them
	serial   int    // which field of the whole text that is
	lists    int    // how many lists lie between that name and the scalar
	repeated bool   // some list lies around that name, so the name may come again
	depth    int
}

// walk reads a value, and calls visit to read each scalar in it.
func (r *jsonReader) walk(at jsonPlace, visit func(jsonPlace)) {
	at.depth++
	if at.depth > maxDepth {
		r.fail("it is nested too deeply")
	}
	switch r.next() {
	case '{':
		r.object(func(name string) {
			path := strings.TrimPrefix(at.path+"."+name, ".")
			repeated := at.repeated || at.lists > 0
			r.fields++
			r.walk(jsonPlace{path: path, name: name, serial: r.fields, repeated: repeated, depth: at.depth}, visit)
		}, "")
	case '[':
		at.lists++
		r.list('[', ']', func() { r.walk(at, visit) })
	default:
		visit(at)
	}
}

func (r *jsonReader) skipScalar() { r.scalar(func(byte) {}) }

func (r *jsonReader) skipValue() { r.walk(jsonPlace{}, func(jsonPlace) { r.skipScalar() }) }
