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
	"errors"
	"io"
	"os"
	"slices"

	"github.com/privamp/privamp/internal/errkind"
)

// A Format is an encoding of a key in a file. The empty string means [Auto].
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
	// ErrRefused reports a file that is not a key in the format asked for, or whose format is ambiguous.
	ErrRefused = errors.New("refused key file")
	// ErrTooLong reports a key that has to be held in memory, and is longer than [Options.MaxBytes].
	ErrTooLong = errors.New("the key is too long to hold in memory")
	// ErrEndless reports a device that is read without [Options.WantBits].
	ErrEndless = errors.New("it is a device with no end")
	// ErrLength reports a key that does not have the bits that are asked for.
	ErrLength = errors.New("wrong length of key")
	// ErrChanged reports a file that was written to while its key was in use.
	ErrChanged = errors.New("it changed while it was being read")
)

func refuse(format string, a ...any) error { return errkind.Errorf(ErrRefused, format, a...) }

// Options say how to read a key. The zero value detects the format.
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
	// MaxBytes limits the memory in which [Read] and [Decode] hold the key. They never take more than
	// half of what the system has to give.
	MaxBytes int64
	// Progress, if not nil, is called with the fraction of a regular file that has been read.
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

// Read returns the key in the rest of a file, which may be a pipe. A raw key in a regular file is not
// copied, so the file must stay open and unchanged while the key is in use.
func Read(file *os.File, o Options) (*Key, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	start, err := file.Seek(0, io.SeekCurrent)
	if err != nil || !info.Mode().IsRegular() || info.Size() == 0 { // files in /proc claim to be empty
		return readPipe(file, info.Mode()&os.ModeCharDevice != 0, o)
	}
	key, err := readSection(io.NewSectionReader(file, start, max(0, info.Size()-start)), o)
	if err != nil {
		return nil, err
	}
	key.file, key.info = file, info
	return key, nil
}

// readPipe reads a file whose size is unknown.
func readPipe(r io.Reader, isDevice bool, o Options) (*Key, error) {
	in := newWindow(r)
	defer in.clear()
	sample := in.peek(sampleBytes)
	whole := len(sample) < sampleBytes
	if isDevice && !whole && o.WantBits == 0 {
		return nil, ErrEndless
	}
	file := input{in: in, sample: sample, whole: whole, hasRawSize: int64(len(sample)) == o.RawBytes}
	found, err := detect(file, o)
	if err != nil {
		return nil, err
	}
	return hold(found, o)
}

// Decode is [Read] for the contents of a file. A raw key is not copied, so data must stay unchanged
// while the key is in use.
func Decode(data []byte, o Options) (*Key, error) {
	return readSection(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), o)
}

// readSection reads a file whose size is known.
func readSection(section *io.SectionReader, o Options) (*Key, error) {
	size := section.Size()
	in := newWindow(watch(section, size, o.Progress))
	defer in.clear()
	file := input{in: in, sample: in.peek(sampleBytes), whole: size <= sampleBytes, hasRawSize: size == o.RawBytes}
	found, err := detect(file, o)
	if err != nil {
		return nil, err
	}
	if found.verbatim {
		return &Key{Form: found.Form, Bits: 8 * size, bytes: ordered(section, o.LSBFirst)}, nil
	}
	o.WantBits = 0 // all of a file must keep to its form
	return hold(found, o)
}
