package amplify

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/privamp/privamp/internal/selfcheck"
	"github.com/privamp/privamp/internal/system/work"
)

// HashTo hashes one key, which like the seed and the output need not fit in memory. It reads the
// first keyBits bits of key and the first [Family.SeedBits] bits of seed, perhaps several times and
// from several goroutines. It writes to dst in order, perhaps from another goroutine. After an error,
// discard what it wrote.
//
// It then checks the length of what it wrote. For the Toeplitz families, [Circulant] and [Field], it
// also computes the last 15 bytes and 15 at a random place again, in another way. A difference is
// an [ErrSelfCheck].
func (f Family) HashTo(
	ctx context.Context, dst io.Writer, key, seed io.ReaderAt, keyBits, outBits int, opts ...Option,
) error {
	o, err := newOptions(opts)
	if err != nil {
		return err
	}
	h, err := newOneShot(f, dimensions{keyBits: keyBits, outBits: outBits}, o)
	if err != nil {
		return err
	}
	return h.hash(ctx, dst, key, seed)
}

// A oneShot hashes a single key from and to files, and checks the result. Every pad comes from one.
type oneShot struct {
	options
	hasher  *Hasher
	formula selfcheck.Family
}

func newOneShot(f Family, d dimensions, o options) (*oneShot, error) {
	hasher, err := newHasher(f, d, o, true)
	if err != nil {
		return nil, err
	}
	return &oneShot{o, hasher, extractors[f].formula}, nil
}

func (s *oneShot) hash(ctx context.Context, dst io.Writer, key, seed io.ReaderAt) error {
	if dst == nil || key == nil || seed == nil {
		return errorf(ErrInvalid, "the output, the key or the seed is nil")
	}
	h := s.hasher
	witness := selfcheck.NewWitness(dst, h.out.Len)
	defer witness.Clear()
	h.key.File, h.seed.File = key, seed
	if err := s.write(ctx, witness); err != nil {
		return err
	}

	err := witness.Check(ctx, s.formula, selfcheck.Input{
		Key: key, KeyBits: h.key.Len, Seed: seed, SeedBits: h.seed.Len, Tier: s.tier, Threads: s.threads,
	})
	if errors.Is(err, selfcheck.ErrMismatch) {
		return selfCheckFailed(err)
	}
	return err
}

// write hashes to dst. Writing a long output takes about as long as computing it, so the two overlap.
func (s *oneShot) write(ctx context.Context, dst io.Writer) (err error) {
	const longBits = 1 << 23
	h := s.hasher
	h.out.File = dst
	if h.out.Len >= longBits && s.threads > 1 && s.maxMemory == 0 {
		behind := work.NewBehind(dst)
		defer func() { err = cmp.Or(err, behind.Close()) }()
		h.out.File = behind
	}
	h.hashing.Reset(ctx)
	h.function.reseed(&h.hashing)
	if err := h.hashing.Err(); err != nil {
		return err
	}
	return h.run()
}
