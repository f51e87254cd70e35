package extractor

import (
	"context"
	"io"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/engine/trevisan"
	"github.com/privamp/privamp/internal/system/memory"
)

// Trevisan is Trevisan's extractor with the polynomial one-bit extractor, laid out as in randextract.
// docs/families.md defines it. No branch and no address depends on the key.
type Trevisan struct {
	// FieldBits is l, up to 2048. A pad's is in [amplify.Budget].
	FieldBits int
	// Design is [Block] if it is empty.
	Design Design
}

// A Design says which bits of the seed each output bit uses.
type Design string

const (
	// Block is the design of pads. It costs one bit of entropy for each output bit.
	Block Design = "block"
	// Basic has a shorter seed, and costs 2e bits for each.
	Basic Design = "basic"
)

// String returns "trevisan".
func (Trevisan) String() string { return "trevisan" }

func (t Trevisan) shape(keyBits, outBits int) trevisan.Shape {
	return trevisan.Shape{KeyBits: keyBits, OutBits: outBits, FieldBits: t.FieldBits, Basic: t.Design == Basic}
}

// SeedBits implements [Function].
func (t Trevisan) SeedBits(keyBits, outBits int) (int, error) {
	if t.Design != "" && t.Design != Block && t.Design != Basic {
		return 0, invalid("no design is named %q; choose block or basic", t.Design)
	}
	if err := checkLengths(keyBits, outBits); err != nil {
		return 0, err
	}
	bits, err := t.shape(keyBits, outBits).SeedBits()
	if err != nil {
		return 0, invalid("%v", err)
	}
	return bits, nil
}

// HashTo implements [Function]. It refuses lengths that would take more than an hour.
func (t Trevisan) HashTo(
	ctx context.Context, dst io.Writer, key, seed io.ReaderAt, keyBits, outBits int, opts ...amplify.Option,
) error {
	c, err := newCall(ctx, t, dst, key, seed, keyBits, outBits, opts)
	if err != nil {
		return err
	}
	shape := t.shape(keyBits, outBits)
	if err := shape.CheckTime(c.tier, c.Threads); err != nil {
		return invalid("%v", err)
	}
	if bytes := shape.Bytes(c.Threads); memory.Allowed(bytes, c.MaxMemory) < bytes {
		return &amplify.MemoryError{NeededBytes: bytes}
	}
	e := trevisan.New(c.tier, c.Threads, shape)
	e.Prepare(&c.job, &c.seed)
	e.Apply(&c.job, &c.out, &c.key)
	return c.finish(nil)
}
