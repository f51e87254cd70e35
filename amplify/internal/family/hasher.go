package family

import (
	"cmp"
	"context"
	"errors"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/system/memory"
	"github.com/privamp/privamp/internal/system/work"
)

// A Hasher is one function at one size, prepared for any number of keys in memory.
type Hasher struct {
	// Shortcut, if not nil, is faster than Hash; see [shortcutter].
	Shortcut func(dst, key []byte)

	function         function
	key, seed        bitstring.Packed
	out              bitstring.Packer
	seedCopy         []byte // if the function reads the seed during each hash
	seeding, hashing work.Job
}

// NewHasher returns one that has no seed yet.
func (k *Kind) NewHasher(size Size, c Config) (*Hasher, error) {
	seedBits, err := k.SeedBits(size)
	if err != nil {
		return nil, err
	}
	h := &Hasher{
		key:     bitstring.Packed{Tier: c.Tier, Len: size.KeyBits},
		seed:    bitstring.Packed{Tier: c.Tier, Len: seedBits},
		out:     bitstring.Packer{Tier: c.Tier, Len: size.OutBits},
		hashing: work.New(context.Background(), c.Progress),
	}
	h.function, err = k.build(shape{Config: c, size: size, key: &h.key, seed: &h.seed, out: &h.out})
	if err != nil || c.Once {
		return h, err
	}
	if f, ok := h.function.(shortcutter); ok {
		h.Shortcut = f.shortcut()
	}
	if !h.function.keepsSeed() {
		h.seedCopy = memory.Bytes(bitstring.Bytes(seedBits))
	}
	return h, nil
}

// CheckLength refuses bytes that are not just enough for so many bits.
func CheckLength(what string, b []byte, bits int) error {
	if len(b) != bitstring.Bytes(bits) {
		return lengthError(what, len(b), bits)
	}
	return nil
}

// lengthError stands apart so that CheckLength is inlined.
func lengthError(what string, bytes, bits int) error {
	want := bitstring.Bytes(bits)
	return diag.Invalid("the %s has %d bytes, but its %d bits take %d", what, bytes, bits, want)
}

// Reseed switches to another seed. After an error the old one still holds.
func (h *Hasher) Reseed(seed []byte) error {
	if err := CheckLength("seed", seed, h.seed.Len); err != nil {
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

// Hash writes the hash of key to dst, or after an error zeros.
func (h *Hasher) Hash(ctx context.Context, dst, key []byte) error {
	if err := CheckLength("key", key, h.key.Len); err != nil {
		return err
	}
	if err := CheckLength("output", dst, h.out.Len); err != nil {
		return err
	}
	if memory.Overlap(dst, key) {
		return diag.Invalid("the output overlaps the key")
	}
	if h.Shortcut != nil && ctx.Err() == nil {
		h.Shortcut(dst, key)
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

func selfCheckFailed(cause error) error {
	return diag.Errorf(diag.ErrSelfCheck, "the self-check failed: %v", cause)
}
