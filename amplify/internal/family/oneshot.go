package family

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/selfcheck"
	"github.com/privamp/privamp/internal/system/work"
)

// A OneShot hashes a single key from and to files, and checks the result. Every pad comes from one.
type OneShot struct {
	Config
	hasher  *Hasher
	formula selfcheck.Family
}

// NewOneShot sets the memory aside, so that a lack of it is found before any work is done.
func (k *Kind) NewOneShot(size Size, c Config) (*OneShot, error) {
	c.Once = true
	hasher, err := k.NewHasher(size, c)
	return &OneShot{c, hasher, k.formula}, err
}

// HashTo is [Kind.NewOneShot] and then [OneShot.Hash].
func (k *Kind) HashTo(ctx context.Context, dst io.Writer, key, seed io.ReaderAt, size Size, c Config) error {
	s, err := k.NewOneShot(size, c)
	if err != nil {
		return err
	}
	return s.Hash(ctx, dst, key, seed)
}

// Hash writes the hash of key to dst.
func (s *OneShot) Hash(ctx context.Context, dst io.Writer, key, seed io.ReaderAt) error {
	if dst == nil || key == nil || seed == nil {
		return diag.Invalid("the output, the key or the seed is nil")
	}
	h := s.hasher
	witness := selfcheck.NewWitness(dst, h.out.Len)
	defer witness.Clear()
	h.key.File, h.seed.File = key, seed
	if err := s.write(ctx, witness); err != nil {
		return err
	}

	err := witness.Check(ctx, s.formula, selfcheck.Input{
		Key: key, KeyBits: h.key.Len, Seed: seed, SeedBits: h.seed.Len, Tier: s.Tier, Threads: s.Threads,
	})
	if errors.Is(err, selfcheck.ErrMismatch) {
		return selfCheckFailed(err)
	}
	return err
}

// write hashes to dst. Writing a long output takes about as long as computing it, so the two overlap.
func (s *OneShot) write(ctx context.Context, dst io.Writer) (err error) {
	const longBits = 1 << 23
	h := s.hasher
	h.out.File = dst
	if h.out.Len >= longBits && s.Threads > 1 && s.MaxMemory == 0 {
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
