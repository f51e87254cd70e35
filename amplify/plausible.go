package amplify

import (
	"context"
	"io"

	"github.com/privamp/privamp/internal/errkind"
	"github.com/privamp/privamp/internal/plausible"
)

// scanKey checks that the key is plausible, and returns its tag.
func (p *Plan) scanKey(ctx context.Context, key io.ReaderAt, c Confirmation, o options) ([16]byte, error) {
	b := p.budget
	s, err := c.scan(ctx, key, b.KeyBits, o)
	if err != nil {
		return s.tag, err
	}
	if !s.weights.Plausible(int64(b.KeyBits), int64(b.MinEntropyBits)) {
		return s.tag, errorf(ErrImplausibleKey, "the key's bits are too unevenly set for it to have "+
			"%d bits of min-entropy, as in a zeroed file or text", b.MinEntropyBits)
	}
	search := plausible.Search{Tier: o.tier, Bits: b.KeyBits, MinEntropy: b.MinEntropyBits, Margin: plausible.Margin}
	ok, err := search.Passes(ctx, key)
	if err == nil && !ok {
		err = errorf(ErrImplausibleKey, "the key is too regular to have %d bits of min-entropy, "+
			"as when it holds a copy, a run of zeros, a pattern, or numbers that stand for bits", b.MinEntropyBits)
	}
	return s.tag, err
}

// looksRandom reports whether a bare seed could be one that a sampler drew from a source that lacks
// so many bits of min-entropy.
func looksRandom(ctx context.Context, seed io.ReaderAt, bits, leakBits int, o options) (bool, error) {
	const rejected = 2 // the most min-entropy that a sampler loses
	search := plausible.Search{Tier: o.tier, Bits: bits, MinEntropy: bits - leakBits - rejected, Margin: streamMargin}
	return search.Passes(ctx, seed)
}

// checkRandom returns the error ifNot if the seed or the confirmation's points are plainly not random. A
// seed of zeros makes the pad a copy of part of the key, and a point of zero lets every key pass.
func (s *Seed) checkRandom(ctx context.Context, o options, leakBits int, ifNot error) error {
	c := s.header.Confirmation
	if c.Bits > 0 && (c.U == [16]byte{} || c.V == [16]byte{}) {
		return ifNot
	}
	ok, err := looksRandom(ctx, s.Raw(), s.header.SeedBits, leakBits, o)
	if err == nil && !ok {
		return ifNot
	}
	return err
}

var errSeedNotRandom = errkind.Advise(
	errorf(ErrDamaged, "the seed file is not random, so the pad would not be secret"),
	"It was forged, or the first party's source of seeds is broken. If that source is weak, both parties state %s.",
	errkind.Setting("SeedLeak"))
