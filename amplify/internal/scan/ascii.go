package scan

import (
	"encoding/binary"
	"io"
	"unicode/utf8"

	"github.com/privamp/privamp/internal/sniff"
)

// ASCIIReader decodes text to one byte for each character. A no-break space becomes a space, a
// byte-order mark or another invisible character is dropped, and all else past ASCII becomes 0x80.
// Lines end with LF.
type ASCIIReader struct {
	In *Window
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

func (r *ASCIIReader) Read(b []byte) (n int, err error) {
	for {
		if len(r.In.Peek(r.Width)) == 0 {
			return 0, r.In.Err
		}
		for n < len(b) && r.In.Start < r.In.End {
			n += r.copyPlain(b[n:])
			if n == len(b) || r.In.Start == r.In.End {
				break
			}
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

// copyPlain is the fast path, for the buffered bytes up to the first that needs decoding. It returns their number.
func (r *ASCIIReader) copyPlain(b []byte) (n int) {
	if r.Width > 1 {
		return 0
	}
	text := r.In.Rest()
	text = text[:min(len(text), len(b))]
	afterCR := r.afterCR
	for ; !afterCR && n+8 <= len(text); n += 8 {
		word := binary.LittleEndian.Uint64(text[n:])
		if word&tops|bytesEqual(word, '\r')|bytesEqual(word, dosEndOfFile) != 0 {
			break
		}
		binary.LittleEndian.PutUint64(b[n:], word)
	}
	taken := n
	for _, c := range text[n:] {
		if c >= utf8.RuneSelf || c == dosEndOfFile {
			break
		}
		taken++
		switch {
		case c == '\r':
			b[n] = '\n'
			n++
		case c != '\n' || !afterCR:
			b[n] = c
			n++
		}
		afterCR = c == '\r'
	}
	r.afterCR = afterCR
	r.In.Skip(taken)
	return n
}

// next consumes one character, and returns its code.
func (r *ASCIIReader) next() uint64 {
	unit := r.In.Peek(r.Width)
	if r.Width > 1 || unit[0] < 0x80 {
		r.In.Skip(len(unit))
		return sniff.ReadUnit(unit, r.BigEndian)
	}
	c, size := utf8.DecodeRune(r.In.Peek(utf8.UTFMax))
	if size == 1 {
		c = rune(r.In.Peek(1)[0]) // a code page
	}
	r.In.Skip(size)
	return uint64(c)
}

// AsASCII returns a name as it would come out of an [ASCIIReader].
func AsASCII(name string) string {
	var ascii []byte
	for _, r := range name {
		ascii = append(ascii, byte(min(r, 0x80)))
	}
	return string(ascii)
}
