package sniff

import "slices"

// An Encoding is UTF-8 or a code page, UTF-16 or UTF-32.
type Encoding struct {
	Width     int // of a code unit, in bytes
	BigEndian bool
}

const ByteOrderMark = 0xfeff

var wideEncodings = []Encoding{{2, false}, {2, true}, {4, false}, {4, true}}

// TextEncoding reports whether a sample is nearly all printable, and in which encoding. A byte-order
// mark proves nothing, since random bytes may start with one.
func TextEncoding(sample []byte) (e Encoding, isText bool) {
	var best Encoding
	mostBytes := 0
	for _, wide := range wideEncodings {
		if n := wide.asciiBytes(sample); n > mostBytes {
			best, mostBytes = wide, n
		}
	}
	if mostBytes > 0 {
		return best, true
	}
	return Encoding{Width: 1}, isNarrowText(sample)
}

// asciiBytes returns how many bytes of a sample encode printable ASCII, or 0 if it is not text in e.
func (e Encoding) asciiBytes(sample []byte) int {
	units := len(sample) / e.Width
	ascii, textual := 0, 0
	for unit := range slices.Chunk(sample[:units*e.Width], e.Width) {
		c := ReadUnit(unit, e.BigEndian)
		printable := IsZero(c>>8) & isPrintable(byte(c))
		otherScript := IsZero(c>>14) &^ IsZero(c>>7) // U+0080 to U+3FFF
		ascii += int(printable)
		textual += int(printable | otherScript | IsZero(c^ByteOrderMark))
	}
	// Letters of other scripts are allowed, if more than two thirds of the units are ASCII.
	if enoughForText(ascii, units) || enoughForText(textual, units) && 3*ascii > 2*units {
		return ascii * e.Width
	}
	return 0
}

// isNarrowText reports whether a sample is nearly all printable ASCII, or UTF-8 without ASCII controls.
func isNarrowText(sample []byte) bool {
	printable := Count(sample, isPrintable)
	if enoughForText(printable, len(sample)) {
		return true
	}
	return isUTF8(sample) && printable+Count(sample, isNotASCII) == len(sample)
}

// enoughForText reports whether 95% of the units are printable, or 85% if there are at least 64.
func enoughForText(printable, units int) bool {
	percent := 95
	if units >= 64 {
		percent = 85
	}
	return units > 0 && 100*printable >= percent*units
}

// isUTF8 reports whether continuation bytes stand exactly where leading bytes call for them. The last
// character may be incomplete.
func isUTF8(sample []byte) bool {
	var (
		wrong  uint
		before [3]byte // the previous bytes, nearest first
	)
	for _, c := range sample {
		expected := Between(before[0], 0xc0, 0xff) | Between(before[1], 0xe0, 0xff) | Between(before[2], 0xf0, 0xff)
		continuation := Between(c, 0x80, 0xbf)
		wrong |= (continuation ^ expected) | Between(c, 0xf5, 0xff)
		before = [3]byte{c, before[0], before[1]}
	}
	return wrong == 0
}

// ReadUnit returns the unsigned integer in b, which has at most 8 bytes.
func ReadUnit(b []byte, bigEndian bool) (n uint64) {
	for i := range b {
		if !bigEndian {
			i = len(b) - 1 - i
		}
		n = n<<8 | uint64(b[i])
	}
	return n
}
