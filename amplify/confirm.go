package amplify

import (
	"context"
	"crypto/subtle"
	"io"

	"github.com/privamp/privamp/amplify/internal/family"
	"github.com/privamp/privamp/field"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/plausible"
	"github.com/privamp/privamp/internal/system/work"
)

const maxConfirmBits = 128

// A Confirmation shows whether a key is the first party's, and gives away no more than Bits bits
// of it. All its fields are public.
//
// U and V are random elements of GF(2^128). Tag starts with the first Bits bits of V times the
// [field.PolyHash] at U of the key and its length in bits. The rest of it is zero.
//
// [Budget.Log2Failure] counts the chance that a key which differs passes. That needs U and V drawn after both
// keys are fixed.
type Confirmation struct {
	Bits      int
	U, V, Tag [16]byte
}

// Matches reports whether the first keyBits bits of key give the tag. With no bits, every key does.
func (c Confirmation) Matches(ctx context.Context, key io.ReaderAt, keyBits int, opts ...Option) (bool, error) {
	other, err := c.For(ctx, key, keyBits, opts...)
	return err == nil && c.hasTag(other.Tag), err
}

// For returns the confirmation with the same points, and the tag of another key.
func (c Confirmation) For(ctx context.Context, key io.ReaderAt, keyBits int, opts ...Option) (Confirmation, error) {
	o, err := newOptions(opts)
	if err != nil {
		return Confirmation{}, err
	}
	if err := family.CheckKeyBits(keyBits); err != nil {
		return Confirmation{}, err
	}
	s, err := c.scan(ctx, key, keyBits, o)
	c.Tag = s.tag
	return c, err
}

func (c Confirmation) hasTag(tag [16]byte) bool {
	return subtle.ConstantTimeCompare(tag[:], c.Tag[:]) == 1
}

// scan reads a key once, for its tag under c and for its weights.
func (c Confirmation) scan(ctx context.Context, key io.ReaderAt, keyBits int, o options) (scan, error) {
	var s scan
	hash, err := field.NewPolyHashIn(o.Tier.String(), field.GF128FromBytes(c.U))
	if err != nil {
		return s, err
	}
	defer hash.Clear()
	keyBytes := bitstring.Bytes(keyBits)
	buffer := make([]byte, min(8*bitstring.Piece, keyBytes))
	defer clear(buffer)

	job := work.New(ctx, o.Progress)
	job.Start(1, float64(keyBytes))
	for at := 0; at < keyBytes && job.Err() == nil; at += len(buffer) {
		piece := buffer[:min(len(buffer), keyBytes-at)]
		job.Record(float64(len(piece)), bitstring.ReadFull(key, piece, int64(at)))
		bitstring.Truncate(piece, keyBits-8*at)
		s.weights.Add(o.Tier, piece)
		hash.Write(piece)
	}
	hash.WriteLength(uint64(keyBits))
	s.tag = hash.Sum().Mul(field.GF128FromBytes(c.V)).Bytes()
	bitstring.Truncate(s.tag[:], max(0, c.Bits))
	return s, job.Err()
}

// A scan is what one reading of a key shows.
type scan struct {
	tag     [16]byte
	weights plausible.Weights
}
