package keyfile

import (
	"io"
	"unicode/utf8"

	"github.com/privamp/privamp/internal/sniff"
)

// asciiReader decodes text to one byte for each character. A no-break space becomes a space, a
// byte-order mark or another invisible character is dropped, and all else past ASCII becomes 0x80.
// Lines end with LF.
type asciiReader struct {
	in *window
	sniff.Encoding
	afterCR bool
	dropped int // buffers in a row that gave nothing
}

const (
	dosEndOfFile       = 0x1a
	noBreakSpace       = 0xa0
	zeroWidthSpace     = 0x200b
	narrowNoBreakSpace = 0x202f

	// maxDropped bounds the buffers in a row that give nothing, so that endless invisible input fails.
	maxDropped = 100
)

func (r *asciiReader) Read(b []byte) (n int, err error) {
	for {
		if len(r.in.peek(r.Width)) == 0 {
			return 0, r.in.err
		}
		for n < len(b) && r.in.start < r.in.end {
			c := r.next()
			switch {
			case c == '\n' && r.afterCR, c == sniff.ByteOrderMark, c == zeroWidthSpace, c == dosEndOfFile:
				// dropped
			case c == '\r':
				b[n] = '\n'
				n++
			case c == noBreakSpace, c == narrowNoBreakSpace:
				b[n] = ' '
				n++
			default:
				b[n] = byte(min(c, 0x80))
				n++
			}
			r.afterCR = c == '\r'
		}
		if n > 0 {
			r.dropped = 0
			return n, nil
		}
		r.dropped++
		if r.dropped > maxDropped {
			return 0, io.ErrNoProgress
		}
	}
}

// next consumes one character, and returns its code.
func (r *asciiReader) next() uint64 {
	unit := r.in.peek(r.Width)
	if r.Width > 1 || unit[0] < 0x80 {
		r.in.skip(len(unit))
		return sniff.ReadUnit(unit, r.BigEndian)
	}
	c, size := utf8.DecodeRune(r.in.peek(utf8.UTFMax))
	if size == 1 {
		c = rune(r.in.peek(1)[0]) // a code page
	}
	r.in.skip(size)
	return uint64(c)
}

// asASCII returns a name as it would come out of an [asciiReader].
func asASCII(name string) string {
	var ascii []byte
	for _, r := range name {
		ascii = append(ascii, byte(min(r, 0x80)))
	}
	return string(ascii)
}
