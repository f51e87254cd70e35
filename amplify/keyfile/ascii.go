package keyfile

import (
	"io"
	"unicode/utf8"
)

// asciiReader decodes text to one byte for each character. A no-break space becomes a space, a
// byte-order mark or another invisible character is dropped, and all else past ASCII becomes 0x80.
// Lines end with LF.
type asciiReader struct {
	in *window
	encoding
	afterCR bool
	dropped int // buffers in a row that gave nothing
}

func (r *asciiReader) Read(b []byte) (n int, err error) {
	for n == 0 && err == nil {
		if len(r.in.peek(r.width)) == 0 {
			return 0, r.in.err
		}
		for n < len(b) && r.in.start < r.in.end {
			c := r.next()
			switch {
			case c == '\n' && r.afterCR, c == 0xfeff, c == 0x200b, c == 0x1a: // the last is DOS's end of file
			case c == '\r':
				b[n], n = '\n', n+1
			case c == 0xa0 || c == 0x202f:
				b[n], n = ' ', n+1
			default:
				b[n], n = byte(min(c, 0x80)), n+1
			}
			r.afterCR = c == '\r'
		}
		if r.dropped++; n > 0 {
			r.dropped = 0
		} else if r.dropped > 100 {
			return 0, io.ErrNoProgress
		}
	}
	return n, err
}

func (r *asciiReader) next() uint64 {
	unit := r.in.peek(r.width)
	if r.width > 1 || unit[0] < 0x80 {
		r.in.skip(len(unit))
		return readUnit(unit, r.bigEndian)
	}
	c, size := utf8.DecodeRune(r.in.peek(utf8.UTFMax))
	if size == 1 {
		c = rune(r.in.peek(1)[0]) // a code page
	}
	r.in.skip(size)
	return uint64(c)
}
