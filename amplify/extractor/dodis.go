package extractor

import (
	"context"
	"io"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/internal/family"
)

// Dodis is y[i] = Σ x[j]·s[(i+j) mod n], for a key and a seed of n bits, where n is a prime of which 2 is a
// primitive root, and the output is shorter. It is not 2-universal, and [amplify.Circulant] with
// [amplify.SeedLeak] does its job at least as well, so it is here for checking other implementations.
type Dodis struct{}

// String returns "dodis".
func (Dodis) String() string { return "dodis" }

// SeedBits implements [Function].
func (Dodis) SeedBits(keyBits, outBits int) (int, error) {
	return family.Dodis.SeedBits(family.Size{KeyBits: keyBits, OutBits: outBits})
}

// HashTo implements [Function].
func (d Dodis) HashTo(
	ctx context.Context, dst io.Writer, key, seed io.ReaderAt, keyBits, outBits int, opts ...amplify.Option,
) error {
	return hashTo(ctx, family.Dodis, family.Size{KeyBits: keyBits, OutBits: outBits}, dst, key, seed, opts)
}
