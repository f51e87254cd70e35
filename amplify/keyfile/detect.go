package keyfile

import (
	"cmp"
	"crypto/subtle"
	"slices"
)

// minText is the least length at which a file can be told from random bytes.
const minText = 16

// A decoder writes the rest of its input as bits.
type decoder func(out *bitWriter) error

// detect tells the form from a sample, which is the start of in, and perhaps the whole of it.
func detect(in *window, sample []byte, whole, hasRawSize bool, o Options) (Form, decoder, error) {
	if err := cmp.Or(o.check(), in.failure()); err != nil {
		return Form{}, nil, err
	}
	form, decode, err := choose(in, sample, whole, hasRawSize, o)
	if err != nil {
		return Form{}, nil, err
	}
	if o.LSBFirst && form.Format != Bits {
		form.Description += ", low bit first"
	}
	return form, func(out *bitWriter) error {
		err := decode(out)
		return cmp.Or(out.err, in.failure(), err) // an early end is not the file's fault
	}, nil
}

func choose(in *window, sample []byte, whole, hasRawSize bool, o Options) (Form, decoder, error) {
	raw := func(out *bitWriter) error {
		for b := in.rest(); len(b) > 0 && out.err == nil; b = in.rest() {
			out.write(b)
			in.skip(len(b))
		}
		return nil
	}
	rawForm, format := Form{Raw, "raw bytes"}, cmp.Or(o.Format, Auto)
	if format == Raw || len(sample) == 0 {
		return rawForm, raw, nil
	}
	if format == NumPy || format == Auto && isNumPy(sample) {
		return readNumPy(in)
	}
	encoding, isText := textEncoding(sample)
	switch {
	case isText && (len(sample) >= minText || o.RawBytes > 0 && !hasRawSize), format != Auto && (format != Bits || isText):
		return readText(in, encoding, format)
	case format == Auto && (len(sample) < minText || hasRawSize):
		return rawForm, raw, nil
	}
	if what := container(sample, whole); what != "" {
		return Form{}, nil, refuse("it is %s", what)
	}
	if t, ok, err := bitArray(sample); err != nil {
		return Form{}, nil, err
	} else if ok || format == Bits {
		return Form{Bits, "one bit in each " + t.String()}, t.decodeBits(in, -1), nil
	}
	return rawForm, raw, checkBytes(sample)
}

// plainlyRaw reports whether the first few bytes of a stream need no longer look.
func plainlyRaw(start []byte) bool {
	_, isText := textEncoding(start)
	_, isBits, err := bitArray(start)
	return !isText && !isBits && err == nil && !hasPrefix(start, numpyMagic)
}

func hasPrefix(b []byte, prefix string) bool {
	return len(b) >= len(prefix) && subtle.ConstantTimeCompare(b[:len(prefix)], []byte(prefix)) == 1
}

// An encoding is UTF-8 or a code page, UTF-16 or UTF-32.
type encoding struct {
	width     int
	bigEndian bool
}

// textEncoding reports whether a sample is nearly all printable, and in which encoding. A byte-order
// mark proves nothing, since random bytes may start with one.
func textEncoding(sample []byte) (encoding, bool) {
	enough := func(n, of int) bool { return of > 0 && (20*n >= 19*of || of >= 64 && 20*n >= 17*of) }
	best, most := encoding{width: 1}, 0
	for _, e := range []encoding{{2, false}, {2, true}, {4, false}, {4, true}} {
		// Letters of other scripts are allowed for, but most units must be ASCII.
		ascii, narrow := 0, 0
		for unit := range slices.Chunk(sample[:len(sample)/e.width*e.width], e.width) {
			c := readUnit(unit, e.bigEndian)
			printable := isZero(c>>8) & isPrintable(byte(c))
			ascii += int(printable)
			narrow += int(printable | isZero(c^0xfeff) | isZero(c>>14)&^isZero(c>>7))
		}
		if units := len(sample) / e.width; (enough(ascii, units) || enough(narrow, units) && 3*ascii > 2*units) && ascii*e.width > most {
			best, most = e, ascii*e.width
		}
	}
	return best, most > 0 || enough(count(sample, isPrintable), len(sample)) ||
		isUTF8(sample) && count(sample, isPrintable)+count(sample, isNotASCII) == len(sample)
}

// isUTF8 reports whether each leading byte has its followers.
func isUTF8(sample []byte) bool {
	var (
		wrong  uint
		before [3]byte
	)
	for _, c := range sample {
		expected := between(before[0], 0xc0, 0xff) | between(before[1], 0xe0, 0xff) | between(before[2], 0xf0, 0xff)
		wrong |= between(c, 0x80, 0xbf) ^ expected | between(c, 0xf5, 0xff)
		before = [3]byte{c, before[0], before[1]}
	}
	return wrong == 0
}

func isNotASCII(c byte) uint { return uint(c >> 7) }

func readUnit(b []byte, bigEndian bool) (n uint64) {
	for i := range b {
		if !bigEndian {
			i = len(b) - 1 - i
		}
		n = n<<8 | uint64(b[i])
	}
	return n
}
