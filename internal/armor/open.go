package armor

import (
	"bufio"
	"bytes"
	"context"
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

	kinds []string
	parts *parts  // nil if the input is a binary file
	text  *Reader // of the current part, unless that is a binary file
}

// Open reads as much of r as leads to the first file of one of the kinds, in armor or attached to a mail. A binary
// file that is of none of them is taken for the first, whose own parser then refuses it.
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
		f := &File{kinds: kinds, parts: newParts(r)}
		if err := f.find(); err != nil {
			return nil, err
		}
		return f, nil
	}
	if string(start) == frame.Message.Magic && slices.Contains(kinds, Message) {
		return &File{Reader: r, Kind: Message}, nil
	}
	return &File{Reader: r, Kind: kinds[0]}, nil
}

// Next goes on to the next file of the input, or returns [ErrNotFound]. Up to restBytes that are left of this one
// do not count as text around the armor.
func (f *File) Next(ctx context.Context, restBytes int64) error {
	if f.parts == nil {
		return ErrNotFound
	}
	const step = 1 << 20
	for ; restBytes > 0 && ctx.Err() == nil; restBytes -= step {
		if _, err := io.CopyN(io.Discard, f, min(restBytes, step)); err != nil {
			break // the source keeps a failure to read
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return f.find()
}

// find searches the rest of the current part, and then the later ones.
func (f *File) find() error {
	f.parts.source.renew()
	for !f.findArmor() {
		part := f.parts.next()
		if part == nil {
			return f.notFound()
		}
		if f.takeBinary(part) {
			return nil
		}
		f.text = newReader(part)
	}
	return nil
}

func (f *File) findArmor() bool {
	if f.text == nil {
		return false
	}
	if f.text.find(f.kinds) != nil {
		f.parts.tooLong = f.parts.tooLong || f.text.in.Buffered() > 0
		return false
	}
	f.Reader, f.Kind = embedded{f.text, f.parts.source}, f.text.Kind
	return true
}

var magics = map[string]string{Message: frame.Message.Magic, Seed: frame.Seed.Magic}

// takeBinary makes a part the current file, if it is one that was attached as it is.
func (f *File) takeBinary(part *bufio.Reader) bool {
	for _, kind := range f.kinds {
		if start, _ := part.Peek(len(magics[kind])); string(start) == magics[kind] {
			f.Reader, f.Kind, f.text = embedded{part, f.parts.source}, kind, nil
			return true
		}
	}
	return false
}

// IsPartlySearched reports whether a limit or damage has kept some of the input from being searched.
func (f *File) IsPartlySearched() bool {
	p := f.parts
	return p != nil && (p.tooLong || p.damaged || p.source.isExhausted())
}

func (f *File) notFound() error {
	switch p := f.parts; {
	case p.source.failure() != nil:
		return p.source.failure()
	case p.tooLong || p.source.isExhausted():
		return notFound(f.kinds, ", or it lies too far into the input")
	case p.damaged:
		return notFound(f.kinds, ", or it lies in a part of the mail that is damaged")
	}
	return notFound(f.kinds, "")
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

// More reads on from the end of the file, and reports whether more armor of its kind follows in the same text.
// Another part of a mail does not count, since that is often the same text as HTML.
func (f *File) More() bool {
	return f.text != nil && f.text.err == io.EOF && f.text.find([]string{f.Kind}) == nil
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
