package sniff

import (
	"encoding/binary"
	"math/bits"

	"github.com/privamp/privamp/internal/engine/kernel"
)

// An Encoding is UTF-8 or a code page, UTF-16 or UTF-32.
type Encoding struct {
	Width     int // of a code unit, in bytes
	BigEndian bool
}

const ByteOrderMark = 0xfeff

var (
	narrow        = Encoding{Width: 1}
	wideEncodings = []Encoding{{2, false}, {2, true}, {4, false}, {4, true}}
)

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
	return narrow, isNarrowText(sample)
}

// count returns how many code units of a sample are from low to high.
func (e Encoding) count(sample []byte, low, high uint64) int {
	return kernel.Default().CountBetween(sample, e.Width, e.BigEndian, low, high)
}

// countPrintable returns how many code units of a sample pass [isPrintable].
func (e Encoding) countPrintable(sample []byte) int {
	return e.count(sample, ' ', '~') + e.count(sample, '\t', '\r')
}

// asciiBytes returns how many bytes of a sample encode printable ASCII, or 0 if it is not text in e.
func (e Encoding) asciiBytes(sample []byte) int {
	units := len(sample) / e.Width
	ascii := e.countPrintable(sample)
	textual := ascii + e.count(sample, 0x80, 0x3fff) + e.count(sample, ByteOrderMark, ByteOrderMark)
	// Letters of other scripts are allowed, if more than two thirds of the units are ASCII.
	if enoughForText(ascii, units) || enoughForText(textual, units) && 3*ascii > 2*units {
		return ascii * e.Width
	}
	return 0
}

// isNarrowText reports whether a sample is nearly all printable ASCII, or UTF-8 without ASCII controls.
func isNarrowText(sample []byte) bool {
	printable := narrow.countPrintable(sample)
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
	// Eight bytes go at a time, and the top bit of each holds the answer to a test of it.
	const ones, tops = 0x0101010101010101, 0x8080808080808080
	var wrong, owed uint64 // owed marks the continuation bytes that the previous word calls for
	for ; len(sample) > 0; sample = sample[min(8, len(sample)):] {
		var word uint64
		present := uint64(tops)
		if len(sample) >= 8 {
			word = binary.LittleEndian.Uint64(sample)
		} else {
			word = ReadUnit(sample, false)
			present >>= 64 - 8*len(sample)
		}
		continuation := word &^ (word << 1)                   // 10xxxxxx
		lead2 := word & (word << 1) & tops                    // 11xxxxxx leads at least two bytes
		lead3 := lead2 & (word << 2)                          // 111xxxxx
		lead4 := lead3 & (word << 3)                          // 1111xxxx
		tooHigh := lead4 & (word&(0x0f*ones) + (0x80-5)*ones) // from 0xf5 up
		expected := owed | lead2<<8 | lead3<<16 | lead4<<24
		owed = lead2>>56 | lead3>>48 | lead4>>40
		wrong |= ((continuation ^ expected) | tooHigh) & present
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

// IsWritten reports whether printable bytes are plainly text, and not binary samples that happen to be printable.
// Text has words, lines or cells, and no control characters. Samples of 16 bits may have a line break for their high
// byte, but their low byte then takes many values.
func IsWritten(sample []byte) bool {
	isComma := func(c byte) uint { return Is(c, ',') | Is(c, ';') }
	isBreak := func(c byte) uint { return Between(c, '\t', '\r') }
	isDivided := Count(sample, isBreak) > 0 || 32*Count(sample, IsSpace) > len(sample) ||
		4*Count(sample, isComma) > len(sample)
	mayBeWide := 2*Count(sample, isBreak) == len(sample) && countValues(sample) > maxLoneCharacters
	return Count(sample, IsControl) == 0 && isDivided && !mayBeWide
}

// maxLoneCharacters allows for a hex digit on each line, the line break and a typo.
const maxLoneCharacters = 18

// countValues returns how many different ASCII characters there are.
func countValues(sample []byte) int {
	var low, high uint64
	for _, c := range sample {
		low |= 1 << c
		high |= 1 << (c - 64)
	}
	return bits.OnesCount64(low) + bits.OnesCount64(high)
}
