package amplify

import (
	"context"
	"crypto/subtle"
	"io"
	"sync"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/system/memory"
)

// A CorrectedKey is the second party's key with its errors undone. Give it to [Plan.DeriveTo].
type CorrectedKey struct {
	// Bits is how many were changed.
	Bits int

	key, errors io.ReaderAt
	seed        *Seed
}

// Correct finds the errors in the second party's key, which it leaves unchanged. It writes them to store, an empty
// file that gets as long as the key, and confirms the result. The errors show where the keys differ, and nothing else.
//
// [Plan.Derive] and [Plan.DeriveTo] do this themselves, in memory. Call it first to learn how many there were, or
// for a key that does not fit in memory.
func (s *Seed) Correct(ctx context.Context, key io.ReaderAt, store SeedFile, opts ...Option) (*CorrectedKey, error) {
	o, err := newOptions(opts)
	if err != nil {
		return nil, err
	}
	if s.isZero() {
		return nil, errNoSeed
	}
	if s.Header().Correction == (Correction{}) {
		return nil, diag.Invalid("the seed file has no syndrome")
	}
	return s.correct(ctx, key, store, o)
}

func (s *Seed) correct(ctx context.Context, key io.ReaderAt, store SeedFile, o options) (*CorrectedKey, error) {
	h := s.Header()
	bits, err := h.Correction.findErrors(ctx, store, key, h.KeyBits, s.Syndrome(), o.during(0, 0.99))
	if err != nil {
		return nil, err
	}
	corrected := &CorrectedKey{Bits: bits, key: key, errors: store, seed: s}
	scan, err := h.Confirmation.scan(ctx, corrected, h.KeyBits, o.during(0.99, 1))
	if err != nil {
		return nil, err
	}
	if !h.Confirmation.hasTag(scan.tag) {
		return nil, h.Correction.tooManyErrors()
	}
	return corrected, nil
}

// correctInMemory returns the key to hash. It leaves in o the memory that is left, and errors for the caller to close.
func (s *Seed) correctInMemory(
	ctx context.Context, key io.ReaderAt, errors *memory.Buffer, o *options,
) (io.ReaderAt, error) {
	if corrected, ok := key.(*CorrectedKey); ok && corrected.seed == s || s.Header().Correction == (Correction{}) {
		return key, nil
	}
	size := int64(bitstring.Bytes(s.Header().KeyBits))
	if err := o.Allow(size); err != nil {
		return nil, err
	}
	*o = o.holding(size)
	corrected, err := s.correct(ctx, key, errors, o.during(0, 0.9))
	*o = o.during(0.9, 1)
	return corrected, err
}

const errorBufferBytes = 64 << 10

var errorBuffers = sync.Pool{New: func() any { return new([errorBufferBytes]byte) }}

// ReadAt implements [io.ReaderAt].
func (k *CorrectedKey) ReadAt(b []byte, offset int64) (int, error) {
	size := int64(bitstring.Bytes(k.seed.Header().KeyBits))
	n, err := io.NewSectionReader(k.key, 0, size).ReadAt(b, offset)
	buffer := errorBuffers.Get().(*[errorBufferBytes]byte)
	defer errorBuffers.Put(buffer)
	defer clear(buffer[:min(n, len(buffer))])
	for at := 0; at < n; at += len(buffer) {
		errors := buffer[:min(n-at, len(buffer))]
		if err := bitstring.ReadFull(k.errors, errors, offset+int64(at)); err != nil {
			return at, err
		}
		subtle.XORBytes(b[at:], b[at:], errors)
	}
	return n, err
}
