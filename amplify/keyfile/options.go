package keyfile

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/privamp/privamp/amplify/internal/scan"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/sniff"
)

// Options say how to read a key. The zero value detects the format.
type Options struct {
	// Format turns detection off. Invalid characters are still errors.
	Format Format
	// LSBFirst takes the low bit of each byte or sample first. A list of bits keeps its own order.
	LSBFirst bool
	// SampleWidth, from 1 to 64, says that the key is numbers of this many bits, which are unsigned by default.
	// They may be decimal text, hex with 0x, a JSON list, a NumPy array or binary. One out of range is an error.
	SampleWidth int
	// Signed says that samples of W bits are from -2^(W-1) to 2^(W-1)-1. The key has each plus 2^(W-1).
	Signed bool
	// SampleStep, if not 0, says that the samples are measured values, such as volts. Each is divided by
	// the step and rounded to the nearest whole number, and is then a signed sample of at most 40 bits.
	// A half rounds up. Values that plainly lie on a coarser grid than the step are refused.
	SampleStep float64
	// KeepBits, if not 0, makes only so many low bits of each sample key. It is at most SampleWidth.
	KeepBits int
	// SampleType states the type of binary samples that have no header, which is otherwise detected. It is i, u or f,
	// the bytes, and le or be, as in "i2be"; or as NumPy writes it, ">i2". Without an order it is little-endian.
	// Integers may have 3 bytes. It is needed if both byte orders fit and the samples look big-endian, or if bits
	// are dropped and they do not look little-endian.
	SampleType string
	// Column chooses a column of a table or of a NumPy array, or a field of a JSON object. It is a name,
	// or a number from 1. A nested field may be named by its path, such as "alice.key".
	Column string
	// SkipBytes leaves out a header of this length, before anything else is looked at.
	SkipBytes int64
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

// SampleBits returns the bits that each sample gives, or 0 if the key has no samples.
func (o Options) SampleBits() int {
	if o.SampleWidth == 0 {
		return 0
	}
	return cmp.Or(o.KeepBits, o.SampleWidth)
}

const (
	// maxMeasuredWidth leaves a float64 enough bits to round a value to the right step.
	maxMeasuredWidth = 40
	maxColumnBytes   = 200
)

func (o Options) check() error {
	hasDigits := o.Format == Hex || o.Format == Base64 || o.Format == Bits
	switch {
	case !slices.Contains([]Format{"", Auto, Raw, Hex, Base64, Bits, Decimal, NumPy, JSON}, o.Format):
		return refuse("no key format is named %q; choose from auto, raw, hex, base64, bits, decimal, npy and json",
			o.Format)
	case o.SampleWidth < 0 || o.SampleWidth > sniff.MaxSampleWidth:
		return diag.Also(sniff.CheckWidth(o.SampleWidth), ErrRefused)
	case o.SampleWidth > 0 && hasDigits:
		return diag.Advise(refuse("%s has no samples", o.Format),
			"Leave out %s or %s.", diag.SampleWidth, diag.KeyFormat)
	case o.SampleWidth == 0 && o.Format == Decimal:
		return sniff.AdviseWidth(refuse("the width of its numbers is not given"))
	case o.SkipBytes < 0:
		return refuse("%d bytes are to be skipped, which is negative", o.SkipBytes)
	case len(o.Column) > maxColumnBytes:
		return refuse("the name of a column may have at most %d bytes", maxColumnBytes)
	}
	return o.checkSamples()
}

// checkSamples is for the options that qualify SampleWidth.
func (o Options) checkSamples() error {
	needsWidth := func(setting diag.Setting) error {
		return diag.Advise(refuse("%s is about samples, and their width is not given", setting),
			"Say with %s how many bits each has.", diag.SampleWidth)
	}
	switch {
	case o.SampleWidth == 0 && o.Signed:
		return needsWidth(diag.Signed)
	case o.SampleWidth == 0 && o.SampleStep != 0:
		return needsWidth(diag.SampleStep)
	case o.SampleWidth == 0 && o.KeepBits != 0:
		return needsWidth(diag.KeepBits)
	case o.SampleWidth == 0 && o.SampleType != "":
		return needsWidth(diag.SampleType)
	case o.SampleType != "" && !o.detecting() && o.Format != Raw:
		return errNotBare
	case o.KeepBits < 0 || o.KeepBits > o.SampleWidth:
		return refuse("%s is %d, and must be from 1 to the %d bits of a sample",
			diag.KeepBits, o.KeepBits, o.SampleWidth)
	case o.SampleStep < 0 || math.IsNaN(o.SampleStep) || math.IsInf(o.SampleStep, 0):
		return refuse("%s is %g, and must be a positive number", diag.SampleStep, o.SampleStep)
	case o.SampleStep != 0 && o.SampleWidth > maxMeasuredWidth:
		err := refuse("measured values may have at most %d bits, not %d", maxMeasuredWidth, o.SampleWidth)
		return diag.Advise(err, "Lower %s, or save the samples as whole numbers.", diag.SampleWidth)
	case o.SampleType != "":
		_, err := parseSampleType(o.SampleType)
		return err
	}
	return nil
}

var errNotBare = diag.Advise(refuse("a type is stated, which is only for binary samples without a header"),
	"Leave out %s.", diag.SampleType)

func (o Options) detecting() bool { return o.Format == "" || o.Format == Auto }

// skipHeader consumes SkipBytes of an input whose size is unknown.
func (o Options) skipHeader(in *scan.Window) error {
	if o.SkipBytes == 0 {
		return nil
	}
	in.Discard(o.SkipBytes)
	if len(in.Peek(1)) == 0 && in.Failure() == nil {
		return o.errAllSkipped()
	}
	return in.Failure()
}

func (o Options) errAllSkipped() error {
	return diag.Advise(refuse("nothing is left of it after %d bytes", o.SkipBytes), "Check %s.", diag.SkipBytes)
}

// columnNumber returns the index of the column that is given by its number, which may be out of range.
func (o Options) columnNumber() (index int, ok bool) {
	number, err := strconv.Atoi(o.Column)
	return number - 1, err == nil
}

func adviseColumn(err error) error {
	return diag.Advise(err, "Say which is the key with %s.", diag.Column)
}

// adviseFormat is for a doubt that only detection has.
func adviseFormat(err error, format Format) error {
	return diag.Advise(err, "If all of it is one key in %s, say so with %s %s.", format, diag.KeyFormat, format)
}
