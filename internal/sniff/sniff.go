// Package sniff tells from the start of a file what kind of file it is: text, an array of bits, another
// program's container, or raw bytes. Package keyfile chooses its decoder by that, and package otp takes
// only raw bytes for a pad.
//
// A sample is the first [SampleBytes] of a file, and whole says that it is all of the file. It may be secret,
// so no error quotes it.
package sniff

import (
	"cmp"

	"github.com/privamp/privamp/internal/diag"
)

const (
	// SampleBytes is how much of a file is examined.
	SampleBytes = 64 << 10
	// MinText is the least length at which text can be told from random bytes.
	MinText = 16
)

func refuse(format string, a ...any) error { return diag.Errorf(diag.ErrKeyRefused, format, a...) }

// CheckRaw returns nil if a file of at least [MinText] bytes is raw bytes beyond doubt, or else says what it is.
func CheckRaw(sample []byte, whole bool) error {
	if IsNumPy(sample) {
		return refuse("it is a NumPy file")
	}
	if _, isText := TextEncoding(sample); isText {
		return refuse("it is text")
	}
	if what := Container(sample, whole); what != "" {
		return refuse("it is %s", what)
	}
	t, isBits, err := BitArray(sample)
	if isBits {
		return refuse("it is one bit in each %v", t)
	}
	return cmp.Or(err, CheckBytes(sample), RawDoubt(sample, whole).Err())
}

// AdviseWidth is for a file that may hold numbers of an unknown width.
func AdviseWidth(err error) error {
	return diag.Advise(err, "If it holds samples, say with %s how many bits each has.", diag.SampleWidth)
}

// AdviseRaw is for a file that may be raw bytes after all.
func AdviseRaw(err error) error {
	return diag.AdviseMore(err, "If it holds binary samples, such as 8-bit ones, read it with %s raw.", diag.KeyFormat)
}

// MaxSampleWidth is the most bits that a sample may have.
const MaxSampleWidth = 64

// CheckWidth refuses a width that no sample has.
func CheckWidth(width int) error {
	err := diag.Invalid("%s is %d, and must be from 1 to %d", diag.SampleWidth, width, MaxSampleWidth)
	switch {
	case width < 1:
		return err
	case width > MaxSampleWidth:
		return diag.Advise(err, "Save numbers this wide as hex, with their leading zeros, and leave out %s.",
			diag.SampleWidth)
	}
	return nil
}
