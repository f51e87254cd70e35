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

// minCorrectedConfirmBits is the shortest tag that may vouch for a corrected key.
const minCorrectedConfirmBits = 32

// ErrorRate lets the second party's key differ in this share of its bits, from 0.0001 to 0.11. The seed file then
// carries a syndrome, whose bits count as leaked, and the second party corrects a copy of its key. If the errors
// are independent, that fails for at most 1 key in 1000, with [ErrTooManyErrors].
//
// It needs a key of at least 256 bits, and [ConfirmBits] of at least 32. The second party ignores it, since the
// seed file says all that is needed. A stream refuses it.
func ErrorRate(rate float64) PlanOption {
	return func(r *request) { r.errorRate, r.hasErrorRate = rate, true }
}

// RequireSyndrome is for a party whose entropy leaves error correction to the seed file. It refuses a run with
// neither a syndrome nor [CorrectionBits], since the keys must then have been made equal in some way that is not
// counted.
func RequireSyndrome() PlanOption { return func(r *request) { r.needsSyndrome = true } }

var errNoSyndrome = errorf(ErrInvalid, "the seed file has no syndrome")

// correctionFor returns the seed file's code for the second party, and otherwise a new one or none.
func (r request) correctionFor(keyBits int) (c Correction, err error) {
	c = r.correction
	if r.hasErrorRate {
		c, err = NewCorrection(keyBits, r.errorRate)
	}
	switch {
	case err == nil && c == Correction{} && r.needsSyndrome && r.correctionBits == 0:
		return c, diag.Advise(errorf(ErrInvalid, "nothing counts error correction, since there is no syndrome"),
			"Say what error correction disclosed with %s, or have the first party give %s.", diag.Leak, diag.Errors)
	case err != nil || c == Correction{}:
		return c, err
	case r.isStream:
		return c, errorf(ErrInvalid, "a stream has no error correction")
	case r.confirmBits < minCorrectedConfirmBits:
		return c, errorf(ErrInvalid, "correcting errors needs a confirmation tag of at least %d bits, and it has %d: "+
			"a wrongly corrected key could pass", minCorrectedConfirmBits, r.confirmBits)
	}
	return c, nil
}

// Syndrome returns the first party's, which is empty if the header has no [Correction].
func (s *Seed) Syndrome() *io.SectionReader {
	return io.NewSectionReader(s.file, s.header.seedEnd(), s.header.syndromeBytes())
}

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
	if s == nil || s.file == nil {
		return nil, errNoSeed
	}
	if s.header.Correction == (Correction{}) {
		return nil, errNoSyndrome
	}
	return s.correct(ctx, key, store, o)
}

func (s *Seed) correct(ctx context.Context, key io.ReaderAt, store SeedFile, o options) (*CorrectedKey, error) {
	h := s.header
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
	if corrected, ok := key.(*CorrectedKey); ok && corrected.seed == s || s.header.Correction == (Correction{}) {
		return key, nil
	}
	size := int64(bitstring.Bytes(s.header.KeyBits))
	if err := (shape{options: *o}).allow(size); err != nil {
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
	size := int64(bitstring.Bytes(k.seed.header.KeyBits))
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
