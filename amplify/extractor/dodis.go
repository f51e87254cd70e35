package extractor

import (
	"context"
	"io"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/toeplitz"
	"github.com/privamp/privamp/internal/selfcheck"
)

// Dodis is y[i] = Σ x[j]·s[(i+j) mod n], for a key and a seed of n bits, where n is a prime of which 2 is a
// primitive root, and the output is shorter. It is not 2-universal, and [amplify.Circulant] with
// [amplify.SeedLeak] does its job at least as well, so it is here for checking other implementations.
type Dodis struct{}

// String returns "dodis".
func (Dodis) String() string { return "dodis" }

// SeedBits implements [Function].
func (Dodis) SeedBits(keyBits, outBits int) (int, error) {
	if err := checkLengths(keyBits, outBits); err != nil {
		return 0, err
	}
	// That family's seed has the least such prime above the length of its key.
	prime, err := amplify.Circulant.SeedBits(max(1, keyBits-1), 1)
	switch {
	case err != nil:
		return 0, err
	case prime != keyBits:
		return 0, invalid("the key has %d bits, and dodis needs an odd prime of which 2 is a primitive root; "+
			"the next is %d", keyBits, prime)
	case outBits == keyBits:
		return 0, invalid("the output has %d bits, and with dodis it must be shorter than the key", outBits)
	}
	return keyBits, nil
}

// HashTo implements [Function].
func (d Dodis) HashTo(
	ctx context.Context, dst io.Writer, key, seed io.ReaderAt, keyBits, outBits int, opts ...amplify.Option,
) error {
	c, err := newCall(ctx, d, dst, key, seed, keyBits, outBits, opts)
	if err != nil {
		return err
	}
	config := toeplitz.Config{Tier: c.tier, Threads: c.Threads, MaxBytes: c.MaxMemory, Once: true}
	plan, ok := toeplitz.Choose(keyBits, outBits, config)
	if !ok {
		return &amplify.MemoryError{NeededBytes: plan.Bytes()}
	}
	product := toeplitz.New(plan)
	product.Prepare(&c.job, &bitstring.Cycle{Of: &c.seed, Period: keyBits})
	product.Apply(&c.job, &c.out, &bitstring.Reversed{Tier: c.tier, Of: &c.key, End: keyBits})
	return c.finish(selfcheck.Circulant)
}
