// Package keyfile reads keys in the forms that people save them in: raw bytes, hex, base64, bits as
// text or as numbers, samples, tables, NumPy arrays and JSON.
//
// Misreading a key is a security fault: hex read as bytes claims twice the entropy that is there. So
// the form is detected from the start of the file, the whole file must then keep to that form, and
// a file that could be read in two ways is refused. No error quotes the file, except for the names
// of its columns.
//
// Decoding streams. It branches on the layout of a file, and computes the digits by arithmetic.
package keyfile

import (
	"io"
	"os"

	"github.com/privamp/privamp/amplify/internal/scan"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/sniff"
)

// A Format is an encoding of a key in a file. The empty string means [Auto].
type Format string

// The formats.
const (
	Auto    Format = "auto"
	Raw     Format = "raw"
	Hex     Format = "hex"
	Base64  Format = "base64"
	Bits    Format = "bits" // as text, or one in each binary number
	NumPy   Format = "npy"
	JSON    Format = "json"    // a reply of ETSI GS QKD 014, or a field of any other object
	Decimal Format = "decimal" // samples as text; it needs [Options.SampleWidth]
)

// Errors other than those of reading and writing match one of these under [errors.Is].
var (
	// ErrRefused reports a file that is not a key in the format asked for, or whose format is ambiguous.
	ErrRefused = diag.ErrKeyRefused
	// ErrTooLong reports a key that has to be held in memory, and is longer than [Options.MaxBytes].
	ErrTooLong = diag.ErrKeyTooLong
	// ErrEndless reports a device that is read without [Options.WantBits].
	ErrEndless = diag.ErrKeyEndless
	// ErrLength reports a key that does not have the bits that are asked for.
	ErrLength = diag.ErrKeyLength
	// ErrChanged reports a file that was written to while its key was in use.
	ErrChanged = diag.ErrKeyChanged
)

func refuse(format string, a ...any) error { return diag.Errorf(ErrRefused, format, a...) }

// A Form says how a key was read.
type Form struct {
	Format      Format // never Auto
	Description string // for people; its wording may change
	Warning     string // if not empty, a reason to doubt that all that was read is key
	SignedBytes bool   // it is a NumPy array of int8, so as samples it would need Options.Signed

	doubt sniff.Doubt
}

// Doubt returns the Warning as an error that matches [ErrRefused], or nil if there is none.
func (f Form) Doubt() error { return f.doubt.Err() }

func (f *Form) setDoubt(d sniff.Doubt) {
	f.doubt = d
	if err := d.Err(); err != nil {
		f.Warning = err.Error()
	}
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
	if err := o.check(); err != nil {
		return nil, err
	}
	in := scan.NewWindow(r)
	defer in.Clear()
	if err := o.skipHeader(in); err != nil {
		return nil, err
	}
	sample := in.Peek(sniff.SampleBytes)
	whole := len(sample) < sniff.SampleBytes
	if isDevice && !whole && o.WantBits == 0 {
		return nil, ErrEndless
	}
	file := input{in: in, sample: sample, whole: whole, hasRawSize: int64(len(sample)) == o.RawBytes}
	found, err := detect(file, o)
	if err != nil {
		return nil, err
	}
	return hold(in, found, o)
}

// Decode is [Read] for the contents of a file. A raw key is not copied, so data must stay unchanged
// while the key is in use.
func Decode(data []byte, o Options) (*Key, error) {
	return readSection(bitstring.Section(data), o)
}

// readSection reads a file whose size is known.
func readSection(section *io.SectionReader, o Options) (*Key, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	size := section.Size() - o.SkipBytes
	if size <= 0 && o.SkipBytes > 0 {
		return nil, o.errAllSkipped()
	}
	section = io.NewSectionReader(section, o.SkipBytes, size)
	in := scan.NewWindow(watch(section, size, o.Progress))
	defer in.Clear()
	sample := in.Peek(sniff.SampleBytes)
	file := input{in: in, sample: sample, whole: size <= sniff.SampleBytes, hasRawSize: size == o.RawBytes}
	found, err := detect(file, o)
	if err != nil {
		return nil, err
	}
	if found.verbatim {
		return &Key{Form: found.Form, Bits: 8 * size, bytes: ordered(section, o.LSBFirst)}, nil
	}
	o.WantBits = 0 // all of a file must keep to its form
	return hold(in, found, o)
}
