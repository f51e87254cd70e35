package armor

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/frame"
)

// A File is a seed file or a message in its binary form, whether or not it came in armor.
type File struct {
	io.Reader
	Kind string
}

// Open reads as much of r as shows whether it is armor of one of the kinds. A binary file that is of
// none of them is taken for the first, whose own parser then refuses it.
//
// If r is binary and can seek, it is the File's Reader itself, so that it can be read in place.
func Open(r io.Reader, kinds ...string) (*File, error) {
	start := make([]byte, len(frame.Message.Magic))
	n, err := io.ReadFull(r, start)
	if err != nil && err != io.EOF && err != io.ErrUnexpectedEOF {
		return nil, err
	}
	r = unread(r, start[:n])

	if start[0] != frame.Message.Magic[0] { // which is the same in every format, and is not text
		text, err := NewReader(r, kinds...)
		if err != nil {
			return nil, err
		}
		return &File{text, text.Kind}, nil
	}
	if string(start) == frame.Message.Magic && slices.Contains(kinds, Message) {
		return &File{r, Message}, nil
	}
	return &File{r, kinds[0]}, nil
}

// unread returns a reader that starts again with the bytes that r has just given.
func unread(r io.Reader, start []byte) io.Reader {
	if seeker, ok := r.(io.Seeker); ok {
		// A device may accept a seek and ignore it.
		before, err1 := seeker.Seek(0, io.SeekCurrent)
		after, err2 := seeker.Seek(-int64(len(start)), io.SeekCurrent)
		if err1 == nil && err2 == nil && after == before-int64(len(start)) {
			return r
		}
	}
	return io.MultiReader(bytes.NewReader(start), r)
}

// More reports, once the file has been read to its end, whether more armor of its kind follows.
func (f *File) More() bool {
	text, ok := f.Reader.(*Reader)
	return ok && text.More
}

// Classify makes an error about armor match one of the caller's own kinds. It passes others on.
func Classify(err, damaged, invalid error) error {
	switch {
	case errors.Is(err, ErrDamaged):
		return diag.Also(err, damaged)
	case errors.Is(err, ErrNotFound):
		return diag.Also(err, invalid)
	}
	return err
}
