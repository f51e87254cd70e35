package amplify

import (
	"cmp"
	"context"
	"errors"

	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/system/memory"
	"github.com/privamp/privamp/internal/system/work"
)

// A Hasher is one member of a family, prepared for hashing any number of keys of one length. It
// does no accounting. Make one with [NewHasher], and use it on one goroutine at a time.
type Hasher struct {
	shortcut         func(dst, key []byte) // if not nil, it is faster than function; see [shortcutter]
	function         function
	key, seed        bitstring.Packed
	out              bitstring.Packer
	seedCopy         []byte // if the function reads the seed during each hash
	seeding, hashing work.Job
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
	if err := checkLength("seed", seed, seedBits); err != nil {
		return nil, err
	}
	h, err := newKeptHasher(f, keyBits, outBits, o)
	if err == nil {
		err = h.Reseed(seed)
	}
	if err != nil {
		return nil, err
	}
	return h, nil
}

// newKeptHasher returns a Hasher for many keys, which has no seed yet.
func newKeptHasher(f Family, keyBits, outBits int, o options) (*Hasher, error) {
	h, err := newHasher(f, dimensions{keyBits: keyBits, outBits: outBits}, o, false)
	if err != nil {
		return nil, err
	}
	if f, ok := h.function.(shortcutter); ok {
		h.shortcut = f.shortcut()
	}
	if !h.function.keepsSeed() {
		h.seedCopy = memory.Bytes(bitstring.Bytes(h.seed.Len))
	}
	return h, nil
}

func newHasher(f Family, d dimensions, o options, once bool) (*Hasher, error) {
	seedBits, err := f.seedBits(d)
	if err != nil {
		return nil, err
	}
	h := &Hasher{
		key:     bitstring.Packed{Tier: o.tier, Len: d.keyBits},
		seed:    bitstring.Packed{Tier: o.tier, Len: seedBits},
		out:     bitstring.Packer{Tier: o.tier, Len: d.outBits},
		hashing: work.New(context.Background(), o.progress),
	}
	s := shape{options: o, key: &h.key, seed: &h.seed, out: &h.out, fieldBits: d.fieldBits, once: once}
	h.function, err = extractors[f].build(s)
	return h, err
}

func checkLength(what string, b []byte, bits int) error {
	if len(b) != bitstring.Bytes(bits) {
		return lengthError(what, len(b), bits)
	}
	return nil
}

// lengthError stands apart so that checkLength is inlined.
func lengthError(what string, bytes, bits int) error {
	want := bitstring.Bytes(bits)
	return errorf(ErrInvalid, "the %s has %d bytes, but its %d bits take %d", what, bytes, bits, want)
}

var errNoHasher = errorf(ErrInvalid, "the Hasher was not made by NewHasher")

// Reseed switches to another member of the family, and keeps the buffers. After an error the old
// seed still holds.
func (h *Hasher) Reseed(seed []byte) error {
	if h.function == nil {
		return errNoHasher
	}
	if err := checkLength("seed", seed, h.seed.Len); err != nil {
		return err
	}
	h.seed.Data = seed
	h.seeding.Reset(context.Background())
	h.function.reseed(&h.seeding)
	h.seed.Data = h.seedCopy
	if err := h.seeding.Err(); err != nil {
		return err
	}
	copy(h.seedCopy, seed)
	return nil
}

// Hash writes the hash of key to dst. Each has ⌈bits/8⌉ bytes, and they must not overlap.
func (h *Hasher) Hash(dst, key []byte) error { return h.HashContext(context.Background(), dst, key) }

// HashContext is [Hasher.Hash] that stops once ctx is done. It then zeroes dst.
func (h *Hasher) HashContext(ctx context.Context, dst, key []byte) error {
	if h.function == nil {
		return errNoHasher
	}
	if err := checkLength("key", key, h.key.Len); err != nil {
		return err
	}
	if err := checkLength("output", dst, h.out.Len); err != nil {
		return err
	}
	if memory.Overlap(dst, key) {
		return errorf(ErrInvalid, "the output overlaps the key")
	}
	if h.shortcut != nil && ctx.Err() == nil {
		h.shortcut(dst, key)
		bitstring.Truncate(dst, h.out.Len)
		return nil
	}
	h.key.Data, h.out.Data = key, dst
	h.hashing.Reset(ctx)
	err := h.run()
	h.key.Data, h.out.Data = nil, nil
	if err != nil {
		clear(dst)
	}
	return err
}

// run hashes h.key to h.out, and makes sure that the output is whole.
func (h *Hasher) run() error {
	h.function.hash(&h.hashing)
	incomplete := h.out.Finish()
	err := cmp.Or(h.hashing.Err(), incomplete)
	if errors.Is(err, bitstring.ErrMisplaced) {
		return selfCheckFailed(err)
	}
	return err
}
