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

// scanPartBytes is how much of a key one thread scans at a time. It is whole blocks of the polynomial hash.
const scanPartBytes = 2 << 20

// scan reads a key once, for its tag under c and for its weights.
func (c Confirmation) scan(ctx context.Context, key io.ReaderAt, keyBits int, o options) (scan, error) {
	u := field.GF128FromBytes(c.U)
	empty, err := field.NewPolyHashIn(o.Tier.String(), u)
	if err != nil {
		return scan{}, err
	}
	keyBytes := bitstring.Bytes(keyBits)
	parts := max(1, (keyBytes+scanPartBytes-1)/scanPartBytes)
	scanners := make([]scanner, min(o.Threads, parts))
	defer clear(scanners)
	buffers := make([]byte, len(scanners)*min(8*bitstring.Piece, keyBytes))
	defer clear(buffers)

	job := work.New(ctx, o.Progress)
	job.Start(len(scanners), 1)
	job.Each(parts, 1, func(thread, part int) error {
		own, size := &scanners[thread], len(buffers)/len(scanners)
		own.hash = *empty
		end := min(keyBytes, (part+1)*scanPartBytes)
		for at := part * scanPartBytes; at < end; at += size {
			piece := buffers[thread*size:][:min(size, end-at)]
			if err := bitstring.ReadFull(key, piece, int64(at)); err != nil {
				return err
			}
			bitstring.Truncate(piece, keyBits-8*at)
			own.weights.Add(o.Tier, piece)
			own.hash.Write(piece)
		}
		laterBlocks := (keyBytes-end+15)/16 + 1 // with the one for the length
		own.sum = own.sum.Add(own.hash.Sum().Mul(u.Pow(uint64(laterBlocks))))
		return nil
	})

	var s scan
	empty.WriteLength(uint64(keyBits))
	sum := empty.Sum()
	for i := range scanners {
		sum = sum.Add(scanners[i].sum)
		for lane, weight := range scanners[i].weights {
			s.weights[lane] += weight
		}
	}
	s.tag = sum.Mul(field.GF128FromBytes(c.V)).Bytes()
	bitstring.Truncate(s.tag[:], max(0, c.Bits))
	return s, job.Err()
}

// A scanner is what one thread has seen of a key. Its parts' hashes are each raised to their place, and added.
type scanner struct {
	hash    field.PolyHash // of the part in hand
	sum     field.GF128
	weights plausible.Weights
}

// A scan is what one reading of a key shows.
type scan struct {
	tag     [16]byte
	weights plausible.Weights
}
