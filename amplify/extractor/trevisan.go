package extractor

import (
	"context"
	"io"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/internal/family"
	"github.com/privamp/privamp/internal/diag"
)

// Trevisan is Trevisan's extractor with the polynomial one-bit extractor, laid out as in randextract.
// docs/reference/families.md defines it. No branch and no address depends on the key.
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

func (t Trevisan) size(keyBits, outBits int) family.Size {
	return family.Size{KeyBits: keyBits, OutBits: outBits, FieldBits: t.FieldBits, BasicDesign: t.Design == Basic}
}

// SeedBits implements [Function].
func (t Trevisan) SeedBits(keyBits, outBits int) (int, error) {
	if t.Design != "" && t.Design != Block && t.Design != Basic {
		return 0, diag.Invalid("no design is named %q; choose block or basic", t.Design)
	}
	return family.Trevisan.SeedBits(t.size(keyBits, outBits))
}

// HashTo implements [Function]. It refuses lengths that would take more than an hour.
func (t Trevisan) HashTo(
	ctx context.Context, dst io.Writer, key, seed io.ReaderAt, keyBits, outBits int, opts ...amplify.Option,
) error {
	if _, err := t.SeedBits(keyBits, outBits); err != nil {
		return err
	}
	return hashTo(ctx, family.Trevisan, t.size(keyBits, outBits), dst, key, seed, opts)
}
