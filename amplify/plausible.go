package amplify

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"sync"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/plausible"
)

// scanKey checks that the key is plausible, and uniform if the plan assumes that. It returns its tag.
func (p *Plan) scanKey(ctx context.Context, key io.ReaderAt, c Confirmation, o options) ([16]byte, error) {
	b := p.budget
	search := sync.OnceValues(func() (float64, error) { return p.search(o.Tier, plausible.Margin).Saving(ctx, key) })
	trySamples := sync.OnceValues(func() (float64, error) {
		samples := p.sampleTest(o, plausible.Margin)
		defer samples.Clear()
		return samples.Saving(ctx, key)
	})
	if o.Threads > 1 && b.KeyBits > 8*scanPartBytes {
		var beside sync.WaitGroup
		beside.Go(func() { search() })
		beside.Go(func() { trySamples() })
		defer beside.Wait() // so that the key is not read after the return
	}
	s, err := c.scan(ctx, key, b.KeyBits, o)
	if err != nil {
		return s.tag, err
	}
	n := int64(b.KeyBits)
	mostSaving := float64(b.LeakBits + plausible.Margin)
	saving := max(s.weights.Saving(n), plausible.BiasSaving(s.weights.Ones(), n))
	if saving > mostSaving {
		return s.tag, diag.Errorf(ErrImplausibleKey, "the key's bits are too unevenly set for it to have "+
			"%d bits of min-entropy, as in a zeroed file or text", b.MinEntropyBits)
	}
	found, err := search()
	if err != nil {
		return s.tag, err
	}
	if found > mostSaving {
		return s.tag, diag.Errorf(ErrImplausibleKey, "the key is too regular to have %d bits of min-entropy, "+
			"as when it holds a copy, a run of zeros, a pattern, or numbers that stand for bits", b.MinEntropyBits)
	}
	near, err := trySamples()
	if err != nil {
		return s.tag, err
	}
	if near > mostSaving {
		return s.tag, tooNear("the key", b)
	}
	if saving = max(saving, found, near); p.limit.AssumesUniform && saving > plausible.Margin {
		o.warn(notUniform(saving, s.weights.Ones(), n))
	}
	return s.tag, nil
}

// search returns the one that finds any codeword which is too short for what the plan assumes of a key.
func (p *Plan) search(tier kernel.Tier, margin int) plausible.Search {
	search := plausible.Search{Tier: tier, Bits: p.budget.KeyBits, MinEntropy: p.budget.MinEntropyBits, Margin: margin}
	if p.limit.AssumesUniform {
		search.MinEntropy = search.Bits
	}
	return search
}

// sampleTest is [Plan.search] for the code of samples. Any fixed code keeps the bound, so without a width it takes
// the likeliest: bytes from a converter.
func (p *Plan) sampleTest(o options, margin int) *plausible.SampleTest {
	s := p.search(o.Tier, margin)
	o.samples.Width = cmp.Or(o.samples.Width, 8)
	return plausible.NewSampleTest(s.Tier, o.samples, s.Bits, s.MinEntropy, s.Margin)
}

// tooNear is for a key or a block that the code of samples refuses.
func tooNear(subject string, b Budget) error {
	return diag.Errorf(ErrImplausibleKey, "the samples of %s lie too near their mean, or each other, to have %d bits "+
		"of min-entropy, as when a source has lost its noise", subject, b.MinEntropyBits)
}

// notUniform is for a key on which a code saves so many bits. That does not disprove its min-entropy.
func notUniform(saving float64, ones, bits int64) Warning {
	cause := ""
	if plausible.BiasSaving(ones, bits) >= saving/2 {
		cause = fmt.Sprintf(", since %.3g%% of its bits are ones", 100*float64(ones)/float64(bits))
	}
	return diag.Warn(diag.NotUniform, "the key is not uniform, as the stated entropy assumes: a simple code saves "+
		"%.0f bits of it%s. So the output may be too long. State what the adversary does not know with %s.",
		math.Floor(saving), cause, diag.MinEntropy)
}

// looksRandom reports whether a bare seed could be one that a sampler drew from a source that lacks
// so many bits of min-entropy.
func looksRandom(ctx context.Context, seed io.ReaderAt, bits, leakBits int, o options) (bool, error) {
	const rejected = 2 // the most min-entropy that a sampler loses
	search := plausible.Search{Tier: o.Tier, Bits: bits, MinEntropy: bits - leakBits - rejected, Margin: streamMargin}
	return search.Passes(ctx, seed)
}

// checkRandom returns the error ifNot if the seed or the confirmation's points are plainly not random. A
// seed of zeros makes the pad a copy of part of the key, and a point of zero lets every key pass.
func (s *Seed) checkRandom(ctx context.Context, o options, leakBits int, ifNot error) error {
	c := s.Header().Confirmation
	if c.Bits > 0 && (c.U == [16]byte{} || c.V == [16]byte{}) {
		return ifNot
	}
	ok, err := looksRandom(ctx, s.Raw(), s.Header().SeedBits, leakBits, o)
	if err == nil && !ok {
		return ifNot
	}
	return err
}

var errSeedNotRandom = diag.Advise(
	diag.Errorf(ErrDamaged, "the seed file is not random, so the pad would not be secret"),
	"It was forged, or the first party's source of seeds is broken. If that source is weak, both parties state %s.",
	diag.SeedLeak)
