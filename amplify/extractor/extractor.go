// Package extractor has the bare functions of three extractors that are not 2-universal families:
// [Trevisan], [Dodis] and von Neumann's [Debiaser]. They do no accounting. For a pad by Trevisan's
// extractor, with its bound, see [amplify.UseTrevisan].
//
// Bits are ordered and errors are classed as in package amplify.
package extractor

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/selfcheck"
	"github.com/privamp/privamp/internal/system/work"
)

// A Function is a seeded function of a key. [Trevisan], [Dodis] and each [amplify.Family] are one.
type Function interface {
	// String returns the function's name.
	String() string
	// SeedBits returns the length of the seed for these lengths of key and output.
	SeedBits(keyBits, outBits int) (int, error)
	// HashTo is as [amplify.Family.HashTo].
	HashTo(
		ctx context.Context, dst io.Writer, key, seed io.ReaderAt, keyBits, outBits int, opts ...amplify.Option,
	) error
}

func invalid(format string, a ...any) error { return diag.Errorf(amplify.ErrInvalid, format, a...) }

// checkLengths refuses those that no function takes.
func checkLengths(keyBits, outBits int) error {
	_, err := amplify.Toeplitz.SeedBits(keyBits, outBits)
	return err
}

// A call is one HashTo, with its strings as the engine takes them.
type call struct {
	amplify.Settings
	ctx       context.Context
	tier      kernel.Tier
	job       work.Job
	key, seed bitstring.Packed
	out       bitstring.Packer
	witness   *selfcheck.Witness
}

func newCall(
	ctx context.Context, f Function, dst io.Writer, key, seed io.ReaderAt, keyBits, outBits int, opts []amplify.Option,
) (*call, error) {
	settings, err := amplify.Resolve(opts...)
	if err != nil {
		return nil, err
	}
	seedBits, err := f.SeedBits(keyBits, outBits)
	if err != nil {
		return nil, err
	}
	if dst == nil || key == nil || seed == nil {
		return nil, invalid("the output, the key or the seed is nil")
	}
	c := &call{Settings: settings, ctx: ctx, job: work.New(ctx, settings.Progress)}
	c.tier, err = kernel.Choose(settings.Kernel)
	c.witness = selfcheck.NewWitness(dst, outBits)
	c.key = bitstring.Packed{Tier: c.tier, Len: keyBits, File: key}
	c.seed = bitstring.Packed{Tier: c.tier, Len: seedBits, File: seed}
	c.out = bitstring.Packer{Tier: c.tier, Len: outBits, File: c.witness}
	return c, err
}

// finish checks the output's length, and unless formula is nil, two windows of it.
func (c *call) finish(formula selfcheck.Family) error {
	defer c.witness.Clear()
	incomplete := c.out.Finish()
	err := cmp.Or(c.job.Err(), incomplete)
	if err == nil {
		err = c.witness.Check(c.ctx, formula, selfcheck.Input{
			Key: c.key.File, KeyBits: c.key.Len, Seed: c.seed.File, SeedBits: c.seed.Len,
			Tier: c.tier, Threads: c.Threads,
		})
	}
	if errors.Is(err, selfcheck.ErrMismatch) || errors.Is(err, bitstring.ErrMisplaced) {
		return diag.Errorf(amplify.ErrSelfCheck, "the self-check failed: %v", err)
	}
	return err
}
