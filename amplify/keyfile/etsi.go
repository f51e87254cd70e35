package keyfile

import (
	"cmp"
	"strconv"
)

// A key manager answers {"keys": [{"key_ID": "…", "key": "base64"}, …]}, with any other fields.
// encoding/json would hold each key as a string, which can be long and cannot be cleared.

const maxDepth = 64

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
	if r.next(); len(in.peek(1)) > 0 {
		r.fail("there is more after its end")
	}
	n := &r.census
	if r.err == nil && strict && n.alphanumeric() >= 2*minText && nearlyAll(n.digits+n.hexLetters, n.alphanumeric()) {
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
	if r.idle++; r.idle > maxGap {
		r.fail("no key follows in a million characters")
	}
	if len(b) == 0 {
		r.fail("it is cut short")
	}
	if r.err = cmp.Or(r.err, r.out.err); r.err != nil {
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
	if r.next(); r.take() != c {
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

// object reads an object that must have one field of a name, unless that is empty.
func (r *etsiReader) object(value func(name string), required string) {
	found := 0
	r.list('{', '}', func() {
		name := r.shortString()
		if r.expect(':'); name == required {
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
			if len(r.ids) < 1<<20 {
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
		if r.census.add([]byte{c}); isSpace(c) == 1 {
			return
		}
		if r.idle = 0; !state.put(r.out, c) {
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
		if len(s) < 100 {
			s = append(s, c)
		}
	})
	return string(s)
}

// characters calls f for each character of a string. Encoders escape '/', '+' and '=' as they please.
func (r *etsiReader) characters(f func(c byte)) {
	r.expect('"')
	for c := r.take(); r.err == nil && c != '"'; c = r.take() {
		if c == '\\' {
			switch c = r.take(); c {
			case 'n', 'r', 't':
				c = ' '
			case 'b', 'f':
				c = 0
			case 'u':
				var code uint
				for range 4 {
					value, ok := hexDigit(r.take())
					code = code<<4 | value | (1-ok)<<16
				}
				c = byte(min(code, 0x80))
			}
		}
		f(c)
	}
}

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
		for r.take(); r.err == nil && newCharset(",]}\x00").has(r.next()) == 0; {
			r.take()
		}
	}
}
