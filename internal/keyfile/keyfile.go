// Package keyfile reads keys in the forms that people save them in.
//
// Misreading a key is a security fault: hex read as bytes claims twice the entropy that is there. So
// the form is told from the file's start, all of the file must then keep to that form, and whatever is
// in doubt is refused. No error quotes the file.
//
// Decoding streams. It branches on the layout of a file, and works out the digits by arithmetic.
package keyfile

import (
	"cmp"
	"errors"
	"io"
	"math"
	"os"

	"github.com/privamp/privamp/internal/errkind"
	"github.com/privamp/privamp/internal/memory"
)

// The forms, by the names that Options.Format takes.
const (
	Auto   = "auto"
	Raw    = "raw"
	Hex    = "hex"
	Base64 = "base64"
	Bits   = "bits" // as text, or one in each binary number
	NumPy  = "npy"
	JSON   = "json" // a reply of ETSI GS QKD 014
)

var (
	// ErrRefused is matched by every error about what a file holds.
	ErrRefused = errors.New("refused key file")
	// ErrTooLong reports a key that has to be held in memory, and does not fit.
	ErrTooLong = errors.New("the key is too long to hold in memory")
	// ErrEndless reports a device, which has no end to read up to.
	ErrEndless = errors.New("it is a device with no end")
)

func refuse(format string, a ...any) error { return errkind.Errorf(ErrRefused, format, a...) }

// Options say how to read a file. The zero value detects the form, and sets no limit.
type Options struct {
	Format   string
	LSBFirst bool               // in each byte of a form that has bytes
	RawBytes int64              // a file of this size is raw unless it is text, and in any other size short text is text too
	WantBits int64              // if not zero, a pipe or a device is read no further than is needed for so many
	MaxBytes int64              // of memory
	Progress func(done float64) // if not nil, told how much of a regular file has been read
}

// A Form says how a file was read.
type Form struct {
	Format      string // never Auto
	Description string
}

// A Key is a string of bits. Close clears what it holds in memory.
type Key struct {
	io.ReaderAt
	Form
	Bits int64
	held memory.Buffer
}

// HeldBytes returns the memory that the key takes.
func (k *Key) HeldBytes() int64 { return k.held.Size() }

// Close implements [io.Closer].
func (k *Key) Close() error { return k.held.Close() }

// Read returns the key in the rest of a file. A raw key stays in a regular file, which must stay open.
func Read(file *os.File, o Options) (*Key, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	var (
		source  io.Reader = file
		section *io.SectionReader
	)
	if start, err := file.Seek(0, io.SeekCurrent); err == nil && info.Mode().IsRegular() && info.Size() > 0 {
		section = io.NewSectionReader(file, start, max(0, info.Size()-start))
		source, o.WantBits = Watch(section, section.Size(), o.Progress), 0
	}
	in := newWindow(source)
	defer in.clear()
	sample := in.peek(sampleBytes)
	size := int64(len(sample))
	if section != nil {
		size = section.Size()
	} else if size == sampleBytes && o.WantBits == 0 && info.Mode()&os.ModeCharDevice != 0 {
		return nil, ErrEndless
	}
	form, decode, err := detect(in, sample, size == int64(len(sample)), size == o.RawBytes, o)
	if err != nil {
		return nil, err
	}
	if form.Format == Raw && section != nil {
		return &Key{ReaderAt: ordered(section, o.LSBFirst), Form: form, Bits: 8 * size}, nil
	}

	key := &Key{Form: form}
	key.ReaderAt = &key.held
	out := newBitWriter(&limited{&key.held, o}, o.LSBFirst)
	defer out.clear()
	if err = cmp.Or(decode(out), out.finish()); err != nil && err != errEnough {
		key.Close()
		return nil, err
	}
	key.Bits = min(out.total, 8*key.held.Size())
	return key, nil
}

var errEnough = errors.New("enough bits")

// limited stops a decoder that has given enough, or too much.
type limited struct {
	held *memory.Buffer
	Options
}

func (l *limited) Write(b []byte) (int, error) {
	if l.held.Size()+int64(len(b)) > cmp.Or(l.MaxBytes, math.MaxInt64) {
		return 0, ErrTooLong
	}
	if l.held.Write(b); l.WantBits > 0 && 8*l.held.Size() >= l.WantBits {
		return len(b), errEnough
	}
	return len(b), nil
}

// Stream writes the key in r to w as it arrives, and returns its form and the number of bits past
// the last whole byte, which it drops.
func Stream(w io.Writer, r io.Reader, o Options) (form Form, droppedBits int, err error) {
	in := newWindow(r)
	defer in.clear()
	// The input may come slowly, so only a form that is in question waits for a whole sample.
	format := cmp.Or(o.Format, Auto)
	in.hurried = format != Auto
	in.peek(minText)
	sample := in.rest()
	if format != Raw && (format != Auto || !plainlyRaw(sample)) {
		sample = in.sample()
	}
	form, decode, err := detect(in, sample, in.err != nil, false, o)
	if err != nil {
		return form, 0, err
	}
	out := newBitWriter(w, o.LSBFirst)
	defer out.clear()
	in.beforeRead = out.flush
	err = cmp.Or(decode(out), out.flush())
	return form, int(out.total % 8), err
}
