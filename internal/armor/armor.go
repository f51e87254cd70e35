// Package armor writes public files as text that can be pasted into mail, and reads them back.
//
// The text is base64 between a BEGIN and an END line. Reading ignores all that mail does to it: every
// kind of space and line break, even inside those two lines, and the '>' of quoting. Damage is left to
// the checksum or tag of the file inside. [Open] also reads a saved mail, with its encodings and attachments.
package armor

import (
	"bufio"
	"bytes"
	"encoding/base64"
	"io"
	"strings"

	"github.com/privamp/privamp/internal/diag"
)

// The kinds of file, as they are named in the BEGIN line.
const (
	Message = "MESSAGE"
	Seed    = "SEED"
)

var (
	// ErrNotFound reports text without the BEGIN line that was looked for.
	ErrNotFound = diag.ErrNoArmor
	// ErrDamaged reports armor that does not decode.
	ErrDamaged = diag.ErrArmorDamaged
)

const lineBytes = 48

// A Writer armors what is written to it. Close writes the end, and leaves the underlying writer open.
type Writer struct {
	out     *bufio.Writer
	kind    string
	pending []byte
}

// NewWriter starts a file of a kind. Nothing reaches w before the first few lines are complete.
func NewWriter(w io.Writer, kind string) *Writer {
	a := &Writer{out: bufio.NewWriterSize(w, 64<<10), kind: kind}
	a.out.WriteString("-----BEGIN AMPLIFY " + kind + "-----\n")
	return a
}

func (w *Writer) Write(b []byte) (int, error) {
	for rest := b; len(rest) > 0; {
		n := min(len(rest), lineBytes-len(w.pending))
		w.pending = append(w.pending, rest[:n]...)
		rest = rest[n:]
		if len(w.pending) == lineBytes {
			if err := w.line(); err != nil {
				return 0, err
			}
		}
	}
	return len(b), nil
}

func (w *Writer) line() error {
	_, err := w.out.Write(append(base64.StdEncoding.AppendEncode(w.out.AvailableBuffer(), w.pending), '\n'))
	w.pending = w.pending[:0]
	return err
}

// Close writes the last lines.
func (w *Writer) Close() error {
	if len(w.pending) > 0 {
		w.line() // Flush repeats any error
	}
	w.out.WriteString("-----END AMPLIFY " + w.kind + "-----\n")
	return w.out.Flush()
}

// maxOther bounds the text around the armor and the gaps in it, so that endless input is refused.
const maxOther = 1 << 20

// ignored also has the zero bytes of UTF-16, and the bytes of a no-break space.
var ignored = [256]bool{
	' ': true, '\t': true, '\r': true, '\n': true, '\v': true, '\f': true, '>': true,
	0: true, 0xc2: true, 0xa0: true,
}

// A filter drops the ignored bytes.
type filter struct{ r io.Reader }

func (f filter) Read(b []byte) (kept int, err error) {
	for gap := 0; kept == 0 && err == nil; {
		var n int
		n, err = f.r.Read(b)
		for _, c := range b[:n] {
			b[kept] = c
			if !ignored[c] {
				kept++
			}
		}
		gap += n
		if kept == 0 && gap > maxOther {
			err = io.EOF
		}
	}
	return kept, err
}

// A Reader gives the file inside the first armor of a wanted kind.
type Reader struct {
	Kind string

	in      *bufio.Reader
	decoded []byte
	buffer  []byte
	err     error
}

// NewReader skips text up to the BEGIN line of one of the kinds.
func NewReader(r io.Reader, kinds ...string) (*Reader, error) {
	a := newReader(r)
	if err := a.find(kinds); err != nil {
		return nil, err
	}
	return a, nil
}

func newReader(r io.Reader) *Reader { return &Reader{in: bufio.NewReaderSize(filter{r}, 64<<10)} }

// find goes on to the next BEGIN line, from wherever the last file ended or was left.
func (r *Reader) find(kinds []string) error {
	r.decoded, r.err = nil, nil
	for range maxOther {
		for _, kind := range kinds {
			if r.skip("-----BEGINAMPLIFY", kind, "-----") {
				r.Kind = kind
				return nil
			}
		}
		if _, err := r.in.ReadByte(); err == io.EOF {
			break
		} else if err != nil {
			return err
		}
	}
	return notFound(kinds, "")
}

func notFound(kinds []string, reason string) error {
	names := strings.NewReplacer(Message, "a message", Seed, "a seed file").Replace(strings.Join(kinds, " or "))
	return diag.Errorf(ErrNotFound, "not %s%s", names, reason)
}

// skip passes over a marker, if that comes next.
func (r *Reader) skip(before, kind, after string) bool {
	if next, _ := r.in.Peek(1); len(next) == 0 || next[0] != '-' {
		return false
	}
	marker := before + kind + after
	if next, _ := r.in.Peek(len(marker)); string(next) != marker {
		return false
	}
	r.in.Discard(len(marker))
	return true
}

func (r *Reader) Read(b []byte) (int, error) {
	for len(r.decoded) == 0 && r.err == nil {
		r.err = r.decode()
	}
	if len(r.decoded) == 0 {
		return 0, r.err
	}
	n := copy(b, r.decoded)
	r.decoded = r.decoded[n:]
	return n, nil
}

// decode takes the next stretch of base64.
func (r *Reader) decode() error {
	text, err := r.in.Peek(r.in.Size())
	if err != nil && err != io.EOF {
		return err
	}
	end := bytes.IndexByte(text, '-')
	if end >= 0 {
		text = text[:end]
	} else if err == io.EOF {
		return diag.Errorf(ErrDamaged, "the armor is cut short: it has no END line")
	}
	r.buffer, err = base64.StdEncoding.Strict().AppendDecode(r.buffer[:0], text)
	if err != nil {
		return diag.Errorf(ErrDamaged, "the armor is damaged: it is not base64")
	}
	r.decoded = r.buffer
	r.in.Discard(len(text))
	if end < 0 {
		return nil
	}
	if !r.skip("-----ENDAMPLIFY", r.Kind, "-----") {
		return diag.Errorf(ErrDamaged, "the armor is damaged: its END line is wrong")
	}
	return io.EOF
}
