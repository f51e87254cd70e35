// Package polytag is the Wegman–Carter tag of messages: a polynomial hash in GF(2^128), plus a mask
// that is used once.
//
// The blocks are a header and then the data, each filled up with zeros, and then the data's length.
// They are the coefficients of a polynomial without constant term, which is evaluated at the key.
// For b blocks, a given difference between two tags, or a given tag under a known mask, is right for
// at most b of the 2^128 keys.
package polytag

import (
	"crypto/subtle"

	"github.com/privamp/privamp/internal/engine/kernel"
)

// A Tag is being computed. Clear it afterwards.
type Tag struct {
	tier   kernel.Tier
	powers kernel.Powers128
	sum    kernel.Element128
	mask   [16]byte
	block  [16]byte
	length uint64
}

// New starts a tag from 16 bytes each of key and mask.
func New(tier kernel.Tier, key, mask, header []byte) *Tag {
	t := &Tag{tier: tier, mask: [16]byte(mask)}
	tier.SetPowers128(&t.powers, kernel.Load128(key))
	t.Add(header)
	t.length = 0
	return t
}

// Add takes the next piece of data. Every piece but the last is a multiple of 16 bytes.
func (t *Tag) Add(data []byte) {
	whole := len(data) &^ 15
	t.sum = t.tier.Horner128(t.sum, data[:whole], &t.powers)
	if whole < len(data) {
		clear(t.block[copy(t.block[:], data[whole:]):])
		t.sum = t.tier.Horner128(t.sum, t.block[:], &t.powers)
	}
	t.length += uint64(len(data))
}

// Sum returns the tag of the data so far. Only one such tag may ever be published.
func (t *Tag) Sum() [16]byte {
	t.block = kernel.Bytes128(kernel.Element128{t.length})
	tag := kernel.Bytes128(t.tier.Horner128(t.sum, t.block[:], &t.powers))
	subtle.XORBytes(tag[:], tag[:], t.mask[:])
	return tag
}

// Matches reports, in constant time, whether the data so far has this tag.
func (t *Tag) Matches(tag []byte) bool {
	want := t.Sum()
	defer clear(want[:])
	return subtle.ConstantTimeCompare(want[:], tag) == 1
}

// Clear forgets the key and the mask.
func (t *Tag) Clear() { *t = Tag{} }
