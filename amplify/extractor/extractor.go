// Package extractor has the bare functions of three extractors that are not 2-universal families:
// [Trevisan], [Dodis] and von Neumann's [Debiaser]. They do no accounting. For a pad by Trevisan's
// extractor, with its bound, see [amplify.UseTrevisan].
//
// Bits are ordered and errors are classed as in package amplify.
package extractor

import (
	"context"
	"io"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/internal/family"
	"github.com/privamp/privamp/internal/engine/kernel"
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

// hashTo is [Function.HashTo] for one kind.
func hashTo(
	ctx context.Context, kind *family.Kind, size family.Size,
	dst io.Writer, key, seed io.ReaderAt, opts []amplify.Option,
) error {
	s, err := amplify.Resolve(opts...)
	if err != nil {
		return err
	}
	tier, _ := kernel.Choose(s.Kernel) // which Resolve has checked
	return kind.HashTo(ctx, dst, key, seed, size, family.Config{
		Tier: tier, Threads: s.Threads, MaxMemory: s.MaxMemory, Progress: s.Progress,
		NoMemory: func(bytes int64) error { return &amplify.MemoryError{NeededBytes: bytes} },
	})
}
