package amplify

import (
	"context"
	"crypto/subtle"
	"io"

	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/plausible"
	"github.com/privamp/privamp/internal/system/work"
)

const maxConfirmBits = 128

// A Confirmation shows whether a key is the first party's, and gives away no more than Bits bits
// of it. All its fields are public.
//
// U and V are random elements of GF(2^128). The key's 16-byte blocks, and then its length, are the
// coefficients of a polynomial without constant term. Tag starts with the first Bits bits of V times
// that polynomial's value at U, and the rest of it is zero.
type Confirmation struct {
	Bits      int
	U, V, Tag [16]byte
}

// Matches reports whether the first keyBits bits of key give the tag. With no bits, every key does.
func (c Confirmation) Matches(ctx context.Context, key io.ReaderAt, keyBits int, opts ...Option) (bool, error) {
	o, err := newOptions(opts)
	if err != nil {
		return false, err
	}
	if err := checkKeyBits(keyBits); err != nil {
		return false, err
	}
	tag, _, err := c.scan(ctx, key, keyBits, o)
	return err == nil && c.hasTag(tag), err
}

func (c Confirmation) hasTag(tag [16]byte) bool {
	return subtle.ConstantTimeCompare(tag[:], c.Tag[:]) == 1
}

// scan reads a key once, for its tag under c and for its weights.
func (c Confirmation) scan(ctx context.Context, key io.ReaderAt, keyBits int, o options) (tag [16]byte, weights plausible.Weights, err error) {
	var (
		powers kernel.Powers128
		sum    kernel.Element128
	)
	o.tier.SetPowers128(&powers, kernel.Load128(c.U[:]))
	keyBytes := bitstring.Bytes(keyBits)
	buffer := make([]byte, min(8*bitstring.Piece, keyBytes+15)&^15)
	defer clear(buffer)

	job := work.New(ctx, o.progress)
	job.Start(1, float64(keyBytes))
	for at := 0; at < keyBytes && job.Err() == nil; at += len(buffer) {
		n := min(len(buffer), keyBytes-at)
		job.Record(float64(n), bitstring.ReadFull(key, buffer[:n], int64(at)))
		blocks := buffer[:(n+15)&^15]
		bitstring.Truncate(blocks, keyBits-8*at)
		weights.Add(o.tier, blocks)
		sum = o.tier.Horner128(sum, blocks, &powers)
	}
	length := kernel.Bytes128(kernel.Element128{uint64(keyBits)})
	tag = kernel.Bytes128(o.tier.Mul128(o.tier.Horner128(sum, length[:], &powers), kernel.Load128(c.V[:])))
	bitstring.Truncate(tag[:], max(0, c.Bits))
	return tag, weights, job.Err()
}
