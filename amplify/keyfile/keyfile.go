// Package keyfile reads keys in the forms that people save them in: raw bytes, hex, base64, bits as
// text or as numbers, NumPy arrays, and a key manager's JSON.
//
// Misreading a key is a security fault: hex read as bytes claims twice the entropy that is there. So
// the form is detected from the start of the file, the whole file must then keep to that form, and
// a file that could be read in two ways is refused. No error quotes the file.
//
// Decoding streams. It branches on the layout of a file, and computes the digits by arithmetic.
package keyfile

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"math"
	"os"
	"slices"

	"github.com/privamp/privamp/internal/errkind"
	"github.com/privamp/privamp/internal/system/memory"
)

// A Format is a way to write a key down. The empty one is [Auto].
type Format string

// The formats.
const (
	Auto   Format = "auto"
	Raw    Format = "raw"
	Hex    Format = "hex"
	Base64 Format = "base64"
	Bits   Format = "bits" // as text, or one in each binary number
	NumPy  Format = "npy"
	JSON   Format = "json" // a reply of ETSI GS QKD 014
)

// Errors other than those of reading and writing match one of these under [errors.Is].
var (
	// ErrRefused reports a file that is not a key in the format asked for, or whose format is in doubt.
	ErrRefused = errors.New("refused key file")
	// ErrTooLong reports a key that has to be held in memory, and is longer than [Options.MaxBytes].
	ErrTooLong = errors.New("the key is too long to hold in memory")
	// ErrEndless reports a device that is read without [Options.WantBits].
	ErrEndless = errors.New("it is a device with no end")
)

func refuse(format string, a ...any) error { return errkind.Errorf(ErrRefused, format, a...) }

// Options say how to read a key. The zero value detects the format, and sets no limit.
type Options struct {
	// Format turns detection off. Invalid characters are still errors.
	Format Format
	// LSBFirst takes the low bit of each byte first. A list of bits keeps its own order.
	LSBFirst bool
	// RawBytes is the length of the raw string, if the caller knows it. A file of that size is raw
	// unless it is text, and a file of another size may be text however short it is. [Stream] ignores it.
	RawBytes int64
	// WantBits stops [Read] on a pipe or a device once it has that many bits. It may have more.
	WantBits int64
	// MaxBytes limits the memory in which [Read] and [Decode] hold the key.
	MaxBytes int64
	// Progress is told what share of a regular file has been read.
	Progress func(done float64)
}

func (o Options) check() error {
	if !slices.Contains([]Format{"", Auto, Raw, Hex, Base64, Bits, NumPy, JSON}, o.Format) {
		return refuse("no key format is named %q; choose from auto, raw, hex, base64, bits, npy and json", o.Format)
	}
	return nil
}

// A Form says how a key was read.
type Form struct {
	Format      Format // never Auto
	Description string // for people; its wording may change
}

// A Key is a string of bits, packed as package amplify takes them. Close it after use.
type Key struct {
	Form
	Bits int64

	bytes io.ReaderAt
	held  memory.Buffer
}

// ReadAt implements [io.ReaderAt] on the key's ⌈Bits/8⌉ bytes.
func (k *Key) ReadAt(b []byte, offset int64) (int, error) {
	if k.bytes == nil {
		return k.held.ReadAt(b, offset)
	}
	return k.bytes.ReadAt(b, offset)
}

// HeldBytes returns the memory that the key takes.
func (k *Key) HeldBytes() int64 { return k.held.Size() }

// Close zeroes that memory. It leaves the key's file open.
func (k *Key) Close() error { return k.held.Close() }

// Read returns the key in the rest of a file, which may be a pipe. A raw key in a regular file is not
// copied, so the file must stay open and unchanged while the key is in use.
func Read(file *os.File, o Options) (*Key, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	start, err := file.Seek(0, io.SeekCurrent)
	if err == nil && info.Mode().IsRegular() && info.Size() > 0 { // files in /proc claim to be empty
		return readSection(io.NewSectionReader(file, start, max(0, info.Size()-start)), o)
	}
	in := newWindow(file)
	defer in.clear()
	size := int64(len(in.peek(sampleBytes)))
	if size == sampleBytes && o.WantBits == 0 && info.Mode()&os.ModeCharDevice != 0 {
		return nil, ErrEndless
	}
	form, decode, err := detect(in, in.peek(sampleBytes), size < sampleBytes, size == o.RawBytes, o)
	if err != nil {
		return nil, err
	}
	return hold(form, decode, o)
}

// Decode is [Read] for the contents of a file. A raw key is not copied, so data must stay unchanged
// while the key is in use.
func Decode(data []byte, o Options) (*Key, error) {
	return readSection(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), o)
}

func readSection(section *io.SectionReader, o Options) (*Key, error) {
	size := section.Size()
	in := newWindow(watch(section, size, o.Progress))
	defer in.clear()
	form, decode, err := detect(in, in.peek(sampleBytes), size <= sampleBytes, size == o.RawBytes, o)
	if err != nil {
		return nil, err
	}
	if form.Format == Raw {
		return &Key{Form: form, Bits: 8 * size, bytes: ordered(section, o.LSBFirst)}, nil
	}
	o.WantBits = 0 // all of a file must keep to its form
	return hold(form, decode, o)
}

// hold decodes a key into memory.
func hold(form Form, decode decoder, o Options) (*Key, error) {
	key := &Key{Form: form}
	out := newBitWriter(&limited{&key.held, o}, o.LSBFirst)
	defer out.clear()
	err := cmp.Or(decode(out), out.finish())
	if err != nil && err != errEnough {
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
	in := newWindow(watch(r, regularSize(r), o.Progress))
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
