package amplify

import (
	"bytes"
	"context"
	"io"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/system/memory"
)

// Plan returns the second party's plan. The family and the lengths are the seed file's; the entropy
// and the options are the second party's own. If the seed file asks for more than they allow, the
// error is a [*BudgetError].
func (s *Seed) Plan(entropy Entropy, opts ...PlanOption) (*Plan, error) {
	return newRequest(entropy, opts).forSeed(s)
}

func (r request) forSeed(s *Seed) (*Plan, error) {
	if s.isZero() {
		return nil, errNoSeed
	}
	h := s.Header()
	if err := r.check(h.KeyBits); err != nil {
		return nil, err
	}
	if r.hasConfirm && h.Confirmation.Bits < r.confirmBits {
		return nil, diag.Invalid("the seed file confirms the key with %d bits, and %d are asked for",
			h.Confirmation.Bits, r.confirmBits)
	}
	if r.hasOutBits && h.OutputBits != r.outBits {
		return nil, diag.Invalid("the seed file is for %d bits of output, and %d are asked for",
			h.OutputBits, r.outBits)
	}
	expectedConfirmBits := r.confirmBits
	r.family, r.fieldBits = h.Family, h.FieldBits
	r.correction, r.errorRate, r.hasErrorRate = h.Correction, 0, false
	r.confirmBits = h.Confirmation.Bits
	r.outBits, r.hasOutBits = h.OutputBits, true
	p, err := r.plan(h.KeyBits)
	if err != nil {
		return nil, err
	}
	if r.hasReply && p.budget.ReplyBytes != h.ReplyBytes {
		return nil, diag.Invalid("the seed file keeps %d bytes for replies, and %d are asked for",
			h.ReplyBytes, p.budget.ReplyBytes)
	}
	p.budget.ReplyBytes = h.ReplyBytes
	if t := h.Confirmation.Bits; 0 < t && t < expectedConfirmBits {
		p.warnings = append(p.warnings, diag.Warn(diag.ShortConfirmation,
			"the seed file confirms the key with only %d of the usual %d bits, "+
				"so keys that differ pass with probability about 2^-%[1]d.", t, expectedConfirmBits))
	}
	return p, nil
}

// Derive is the second party's step. It checks the seed against this plan's entropy and ε, as
// [Seed.Plan] does, corrects a copy of the key if there is a syndrome, confirms that the keys are equal,
// and returns the first party's pad. A seed that is plainly not random is an [ErrDamaged].
//
// With a seed of her choice, an adversary can make the pad equal to bits that she knows, and key
// confirmation does not stop that. Derive does not authenticate the seed, with any option: call
// [Seed.CheckFingerprint] or verify [Seed.AuthTag] before the pad is used.
func (p *Plan) Derive(ctx context.Context, key []byte, seed *Seed, opts ...Option) (pad []byte, err error) {
	p, err = p.forSeed(seed)
	if err != nil {
		return nil, err
	}
	return p.inMemory(key, func(pad io.Writer) error {
		return p.DeriveTo(ctx, pad, bytes.NewReader(key), seed, opts...)
	})
}

// DeriveTo is [Plan.Derive] for a key and a pad that need not fit in memory. It reads the key more
// than once. After an error, discard what it wrote.
func (p *Plan) DeriveTo(ctx context.Context, pad io.Writer, key io.ReaderAt, seed *Seed, opts ...Option) error {
	o, err := newOptions(opts)
	if err != nil {
		return err
	}
	p, err = p.forSeed(seed)
	if err != nil {
		return err
	}
	if err := seed.checkRandom(ctx, o, p.budget.SeedLeakBits, errSeedNotRandom); err != nil {
		return err
	}
	var errors memory.Buffer
	defer errors.Close()
	key, err = seed.correctInMemory(ctx, key, &errors, &o)
	if err != nil {
		return err
	}
	if corrected, ok := key.(*CorrectedKey); ok {
		if err := p.limit.Link.CheckCorrected(corrected.Bits, p.budget.KeyBits, o.warn); err != nil {
			return err
		}
	}
	h, err := p.budget.Family.kind().NewOneShot(p.budget.size(), o.during(0.1, 1).Config)
	if err != nil {
		return err
	}
	c := seed.Header().Confirmation
	tag, err := p.scanKey(ctx, key, c, o.during(0, 0.1))
	if err != nil {
		return err
	}
	if !c.hasTag(tag) {
		return diag.Errorf(ErrKeysDiffer, "the keys differ: this key fails the confirmation in the seed file")
	}
	return h.Hash(ctx, pad, key, seed.Raw())
}

func (p *Plan) forSeed(s *Seed) (*Plan, error) {
	if err := p.checkPad(); err != nil {
		return nil, err
	}
	if !s.isZero() && s.Header().KeyBits != p.budget.KeyBits {
		return nil, diag.Invalid("the seed file is for a key of %d bits, and this one has %d",
			s.Header().KeyBits, p.budget.KeyBits)
	}
	return p.request.forSeed(s)
}
