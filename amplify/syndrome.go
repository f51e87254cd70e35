package amplify

import (
	"context"
	"errors"
	"io"
	"math"

	"github.com/privamp/privamp/amplify/internal/family"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/syndrome"
	"github.com/privamp/privamp/internal/share"
	"github.com/privamp/privamp/internal/system/work"
)

// A Correction is the public code by which a seed file lets the second party correct its key. The zero value is
// none. docs/reference/formats.md says how the fields determine the code. Package reconcile is the easy way to use one
// alone.
type Correction struct {
	// ErrorsPerBillion is the rate of errors that it is made for.
	ErrorsPerBillion int
	// Rows and Mends are the sizes of the LDPC code and the BCH code of each frame.
	Rows, Mends int
	// Seed picks the LDPC code, and the order of the key's bits.
	Seed uint64
}

// NewCorrection returns one for a key of at least 256 bits and a rate from 0.0001 to 0.11, with the Seed 0.
func NewCorrection(keyBits int, errorRate float64) (Correction, error) {
	if err := family.CheckKeyBits(keyBits); err != nil {
		return Correction{}, err
	}
	rate := math.Round(errorRate * syndrome.RateUnit)
	switch {
	case !(syndrome.MinRate <= rate && rate <= syndrome.MaxRate):
		return Correction{}, diag.Invalid(
			"the rate of errors to correct is %s, and must be from 0.01%% to 11%%", share.Percent(errorRate))
	case keyBits < syndrome.MinKeyBits:
		return Correction{}, diag.Invalid("the key has %d bits, and correcting errors needs at least %d",
			keyBits, syndrome.MinKeyBits)
	}
	s := syndrome.Choose(keyBits, int(rate))
	return Correction{ErrorsPerBillion: s.Rate, Rows: s.Rows, Mends: s.Mends}, nil
}

// Rate returns the share of bits that may differ.
func (c Correction) Rate() float64 { return float64(c.ErrorsPerBillion) / syndrome.RateUnit }

func (c Correction) shape(keyBits int) syndrome.Shape {
	return syndrome.Shape{KeyBits: keyBits, Rate: c.ErrorsPerBillion, Rows: c.Rows, Mends: c.Mends}
}

func (c Correction) check(keyBits int) error {
	if err := family.CheckKeyBits(keyBits); err != nil {
		return err
	}
	if err := c.shape(keyBits).Check(); err != nil {
		return diag.Invalid("%v", err)
	}
	return nil
}

// Bits returns the length of the syndrome of a key, or 0 if the fields make no code for it.
func (c Correction) Bits(keyBits int) int {
	if c.check(keyBits) != nil {
		return 0
	}
	return c.shape(keyBits).Bits()
}

// WriteSyndrome writes that of the first keyBits bits of key.
func (c Correction) WriteSyndrome(
	ctx context.Context, dst io.Writer, key io.ReaderAt, keyBits int, opts ...Option,
) error {
	o, err := newOptions(opts)
	if err != nil {
		return err
	}
	return c.writeSyndrome(ctx, dst, key, keyBits, o)
}

func (c Correction) writeSyndrome(ctx context.Context, dst io.Writer, key io.ReaderAt, keyBits int, o options) error {
	if err := c.check(keyBits); err != nil {
		return err
	}
	if err := o.Allow(c.writeBytes(keyBits)); err != nil {
		return err
	}
	job := work.New(ctx, o.Progress)
	return syndrome.New(o.Tier, c.shape(keyBits), c.Seed).Write(&job, dst, key, o.Threads)
}

// writeBytes returns the memory that writeSyndrome needs.
func (c Correction) writeBytes(keyBits int) int64 {
	if c == (Correction{}) {
		return 0
	}
	bytes, _ := c.shape(keyBits).Bytes()
	return bytes
}

// FindErrors writes the string of keyBits bits that turns key into the one with this syndrome, and returns how many
// of them are set. If there are too many to find, the error is [ErrTooManyErrors], or rarely the string is wrong.
func (c Correction) FindErrors(
	ctx context.Context, dst io.Writer, key io.ReaderAt, keyBits int, syndrome io.Reader, opts ...Option,
) (int, error) {
	o, err := newOptions(opts)
	if err != nil {
		return 0, err
	}
	return c.findErrors(ctx, dst, key, keyBits, syndrome, o)
}

func (c Correction) findErrors(
	ctx context.Context, dst io.Writer, key io.ReaderAt, keyBits int, theirs io.Reader, o options,
) (int, error) {
	if err := c.check(keyBits); err != nil {
		return 0, err
	}
	threads, neededBytes := c.shape(keyBits).Decoders(o.Threads, o.MaxMemory)
	if threads == 0 {
		return 0, &MemoryError{neededBytes}
	}
	job := work.New(ctx, o.Progress)
	count, err := syndrome.New(o.Tier, c.shape(keyBits), c.Seed).FindErrors(&job, dst, key, theirs, threads)
	if errors.Is(err, syndrome.ErrTooMany) {
		return 0, c.tooManyErrors()
	}
	return count, err
}

func (c Correction) tooManyErrors() error {
	err := diag.Errorf(ErrTooManyErrors, "the keys differ in more bits than the syndrome can correct, "+
		"which was made for %s of them", share.Percent(c.Rate()))
	return diag.Also(err, ErrKeysDiffer)
}
