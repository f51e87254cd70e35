package amplify

import (
	"cmp"
	"context"
	"io"

	"github.com/privamp/privamp/amplify/internal/family"
	"github.com/privamp/privamp/internal/diag"
)

// A Hasher is one member of a family, prepared for hashing any number of keys of one length. It
// does no accounting. Make one with [NewHasher], and use it on one goroutine at a time.
type Hasher struct {
	_      [0]func() // so that it is not comparable
	hasher *family.Hasher
}

// NewHasher returns the member of a family that seed picks. seed holds [Family.SeedBits] bits in
// ⌈bits/8⌉ bytes, and is not kept.
func NewHasher(f Family, keyBits, outBits int, seed []byte, opts ...Option) (*Hasher, error) {
	o, err := newOptions(opts)
	if err != nil {
		return nil, err
	}
	seedBits, err := f.SeedBits(keyBits, outBits)
	if err != nil {
		return nil, err
	}
	if err := family.CheckLength("seed", seed, seedBits); err != nil {
		return nil, err
	}
	h, err := f.kind().NewHasher(family.Size{KeyBits: keyBits, OutBits: outBits}, o.Config)
	if err == nil {
		err = h.Reseed(seed)
	}
	if err != nil {
		return nil, err
	}
	return &Hasher{hasher: h}, nil
}

var errNoHasher = diag.Invalid("the Hasher was not made by NewHasher")

// Reseed switches to another member of the family, and keeps the buffers. After an error the old
// seed still holds.
func (h *Hasher) Reseed(seed []byte) error {
	if h.hasher == nil {
		return errNoHasher
	}
	return h.hasher.Reseed(seed)
}

// Hash writes the hash of key to dst. Each has ⌈bits/8⌉ bytes, and they must not overlap.
func (h *Hasher) Hash(dst, key []byte) error { return h.HashContext(context.Background(), dst, key) }

// HashContext is [Hasher.Hash] that stops once ctx is done. It then zeroes dst.
func (h *Hasher) HashContext(ctx context.Context, dst, key []byte) error {
	if h.hasher == nil {
		return errNoHasher
	}
	return h.hasher.Hash(ctx, dst, key)
}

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
	if err := cmp.Or(err, f.check()); err != nil {
		return err
	}
	return f.kind().HashTo(ctx, dst, key, seed, family.Size{KeyBits: keyBits, OutBits: outBits}, o.Config)
}
