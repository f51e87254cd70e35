package keyfile

import (
	"cmp"
	"io"
	"math/bits"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/plausible"
	"github.com/privamp/privamp/internal/sniff"
)

// A SampleWriter turns arrays of samples into key as they come, for a program that gets them from a converter.
// Unlike [Stream] it is told their type, so it never waits for more. How the samples are divided among the arrays
// makes no difference to the key. Close it after use.
//
// A number type is written as for [Options.SampleType], and the empty string means that one. If that is empty too, it
// is the narrowest little-endian integer that holds a sample, or with [Options.SampleStep] a 64-bit float. The first
// 64 KiB of such arrays are refused if they look big-endian; and unless [Options.Format] is [Raw], if they look like
// text or like numbers of another size. Samples that fill several bytes need a stated type for [Options.KeepBits].
//
// Like [Stream], it refuses samples from which the seed of an [amplify.Stream] was cut.
type SampleWriter struct {
	sampler *sampler
	out     *bitWriter
	options Options
	guard   *seedGuard
	start   plausible.Start
	err     error
}

// NewSampleWriter returns one that writes the key to w. The options must have a SampleWidth.
func NewSampleWriter(w io.Writer, o Options) (*SampleWriter, error) {
	const minStartBytes = 64 // from which a type can be told
	if err := o.check(); err != nil {
		return nil, err
	}
	switch {
	case o.SampleWidth == 0:
		return nil, sniff.AdviseWidth(refuse("the width of its numbers is not given"))
	case !o.detecting() && o.Format != Raw, o.Column != "", o.SkipBytes != 0:
		return nil, diag.Advise(refuse("arrays of samples are bare numbers"),
			"Leave out %s, %s and %s.", diag.KeyFormat, diag.Column, diag.SkipBytes)
	}
	guard := newSeedGuard(w, nil, o)
	s := &SampleWriter{sampler: newSampler(o), out: newBitWriter(guard, false), options: o, guard: guard}
	s.start.Next = minStartBytes
	return s, nil
}

// Bits returns how much key an array gives, or an error if its type is unknown or it ends within a number.
func (s *SampleWriter) Bits(array []byte, numberType string) (int64, error) {
	t, err := s.typeOf(array, numberType)
	if err != nil {
		return 0, err
	}
	return int64(len(array)/t.Width) * int64(s.sampler.keep), nil
}

// WriteArray writes the whole bytes of key that an array completes. After an error, it takes no more.
func (s *SampleWriter) WriteArray(array []byte, numberType string) error {
	if s.err == nil {
		s.err = s.write(array, numberType)
	}
	return s.err
}

func (s *SampleWriter) write(array []byte, numberType string) error {
	t, err := s.typeOf(array, numberType)
	if err != nil {
		return err
	}
	if err := s.guard.checkInput(array); err != nil {
		return err
	}
	if numberType == "" && s.options.SampleType == "" && !s.start.IsChecked() {
		if err := s.start.Add(array, s.checkStart); err != nil {
			return err
		}
	}
	if err := s.sampler.addBinary(s.out, t, array, s.sampler.describeBinary(t)); err != nil {
		return cmp.Or(s.out.err, err)
	}
	return s.out.flush()
}

// PendingBits returns how many bits wait for the rest of their byte.
func (s *SampleWriter) PendingBits() int { return int(s.out.total % 8) }

// Close zeroes the writer's memory, and drops the pending bits.
func (s *SampleWriter) Close() error {
	s.out.clear()
	s.start.Clear()
	s.guard.clear()
	s.sampler.grid.clear()
	s.err = cmp.Or(s.err, diag.Invalid("the writer of samples is closed"))
	return nil
}

func (s *SampleWriter) typeOf(array []byte, name string) (t sniff.NumberType, err error) {
	t = s.usualType()
	switch name = cmp.Or(name, s.options.SampleType); {
	case name != "":
		t, err = parseSampleType(name)
	case t.Width > 1 && s.sampler.width == 8*t.Width && s.sampler.dropsBits(): // a write may be too short to show it
		err = s.sampler.adviseOrder(refuse("the byte order of its %vs is not stated", t), t)
	}
	if err != nil {
		return t, err
	}
	if len(array)%t.Width != 0 {
		return t, diag.Advise(refuse("its %d bytes are not a whole number of %vs", len(array), t),
			"Write only whole samples.")
	}
	return t, nil
}

func (s *SampleWriter) usualType() sniff.NumberType {
	if s.sampler.isMeasured() {
		return sniff.NumberType{Width: 8, Float: true}
	}
	wholeBytes := uint(s.sampler.width+7) / 8
	return sniff.NumberType{Width: 1 << bits.Len(wholeBytes-1), Signed: s.sampler.signed}
}

// checkStart refuses arrays that are not of the usual type, though no other is named.
func (s *SampleWriter) checkStart(start []byte) error {
	_, isText := sniff.TextEncoding(start)
	usual := s.usualType()
	seen, _ := s.sampler.binaryType(start)
	const advice = "Give arrays of a stated type. If each %v is a sample, set %s to raw."
	switch {
	case !s.options.detecting():
	case isText || sniff.IsNumPy(start):
		return diag.Advise(refuse("it looks like text or a file, and not bare samples"), advice, usual, diag.KeyFormat)
	case seen.Width != usual.Width:
		return diag.Advise(refuse("it looks like one sample in each %v", seen), advice, usual, diag.KeyFormat)
	}
	return s.sampler.checkOrder(start, usual)
}
