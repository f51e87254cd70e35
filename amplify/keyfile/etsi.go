package keyfile

import (
	"cmp"
	"strconv"
)

// A key manager answers {"keys": [{"key_ID": "…", "key": "base64"}, …]}, with any other fields.
// encoding/json would hold each key as a string, which can be long and cannot be cleared.

const (
	maxDepth       = 64      // of nested values
	maxKeyIDs      = 1 << 20 // that are remembered, to find repeats
	maxStringBytes = 100     // that are kept of a name or a key_ID
)

// An etsiReader keeps its first error, and then reads nothing more.
type etsiReader struct {
	in     *window
	out    *bitWriter
	err    error
	census census
	ids    map[string]bool
	idle   int // bytes since the last key
}

func decodeETSI(in *window, out *bitWriter, strict bool) error {
	r := &etsiReader{in: in, out: out, ids: map[string]bool{}}
	r.object(func(name string) {
		if name == "keys" {
			r.list('[', ']', r.entry)
		} else {
			r.skipValue(maxDepth)
		}
	}, "keys")
	r.next()
	if len(in.peek(1)) > 0 {
		r.fail("there is more after its end")
	}
	if r.err == nil && strict && r.census.alphanumeric() >= 2*minText && r.census.nearlyAllHex() {
		r.fail("its keys are hex or digits, where the standard has base64")
	}
	return r.err
}

func (r *etsiReader) fail(problem string) {
	r.err = cmp.Or(r.err, refuse("it is JSON, but not the keys of an ETSI GS QKD 014 reply: %s", problem))
}

// take returns the next byte, or 0 after an error.
func (r *etsiReader) take() byte {
	b := r.in.peek(1)
	r.idle++
	if r.idle > maxGap {
		r.fail("no key follows in a million characters")
	}
	if len(b) == 0 {
		r.fail("it is cut short")
	}
	r.err = cmp.Or(r.err, r.out.err)
	if r.err != nil {
		return 0
	}
	r.in.skip(1)
	return b[0]
}

// next skips spaces, and returns the byte after them without taking it.
func (r *etsiReader) next() byte {
	for b := r.in.peek(1); len(b) > 0 && r.err == nil; b = r.in.peek(1) {
		if isSpace(b[0]) == 0 {
			return b[0]
		}
		r.take()
	}
	return 0
}

func (r *etsiReader) expect(c byte) {
	r.next()
	if r.take() != c {
		r.fail(strconv.QuoteRune(rune(c)) + " is missing")
	}
}

func (r *etsiReader) list(open, close byte, item func()) {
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
func (r *etsiReader) object(value func(name string), required string) {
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

func (r *etsiReader) entry() {
	r.object(func(name string) {
		switch name {
		case "key":
			r.key()
		case "key_ID":
			id := r.shortString()
			if r.ids[id] {
				r.fail("two keys have the same key_ID, and a key that is repeated adds no entropy")
			}
			if len(r.ids) < maxKeyIDs {
				r.ids[id] = true
			}
		default:
			r.skipValue(maxDepth)
		}
	}, "key")
}

func (r *etsiReader) key() {
	var state base64State
	r.characters(func(c byte) {
		r.census.add([]byte{c})
		if isSpace(c) == 1 {
			return
		}
		r.idle = 0
		if !state.put(r.out, c) {
			r.fail("a key is not base64")
		}
	})
	if state.finish(r.out, false) != nil {
		r.fail("a key does not end on a whole byte")
	}
}

func (r *etsiReader) shortString() string {
	var s []byte
	r.characters(func(c byte) {
		if len(s) < maxStringBytes {
			s = append(s, c)
		}
	})
	return string(s)
}

// characters calls f for each character of a string. Some encoders escape '/', '+' and '='.
func (r *etsiReader) characters(f func(c byte)) {
	r.expect('"')
	for c := r.take(); r.err == nil && c != '"'; c = r.take() {
		if c == '\\' {
			c = r.escape()
		}
		f(c)
	}
}

// escape reads what follows a backslash. It returns 0x80 for anything outside ASCII.
func (r *etsiReader) escape() byte {
	c := r.take()
	switch c {
	case 'n', 'r', 't':
		return ' '
	case 'b', 'f':
		return 0
	case 'u':
		var code uint
		for range 4 {
			value, ok := hexDigit(r.take())
			code = code<<4 | value | (1-ok)<<16 // an invalid digit puts the code outside ASCII
		}
		return byte(min(code, 0x80))
	}
	return c
}

var valueEnds = newCharset(",]}\x00")

func (r *etsiReader) skipValue(depth int) {
	if depth == 0 {
		r.fail("it is nested too deeply")
	}
	switch r.next() {
	case '{':
		r.object(func(string) { r.skipValue(depth - 1) }, "")
	case '[':
		r.list('[', ']', func() { r.skipValue(depth - 1) })
	case '"':
		r.characters(func(byte) {})
	default: // a number, true, false or null
		r.take()
		for r.err == nil && valueEnds.has(r.next()) == 0 {
			r.take()
		}
	}
}
