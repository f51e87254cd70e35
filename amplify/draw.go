package amplify

import (
	"context"
	"crypto/rand"
	"encoding/binary"
	"fmt"
	"io"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/plausible"
)

// A seedSource draws public randomness, and gives it the same check of plausibility as a key. A
// seed of zeros would make the pad a copy of part of the key.
type seedSource struct {
	options
	wanted, drawn int // bytes
	leakBits      int // of min-entropy that each seed lacks
	weights       plausible.Weights
	test          *plausible.Test // for so many bits, since seeds come by the million in a stream
	testBits      int64
	whole         []byte // a seed that its sampler has to see all at once
}

func (s *seedSource) draw(b []byte) error {
	n, err := io.ReadFull(s.seedSource, b)
	s.drawn += n
	if ended(err) {
		needed := max(s.wanted, s.drawn+len(b)-n)
		return errorf(ErrInvalid, "the seed source ended after %d bytes, and %d are needed", s.drawn, needed)
	}
	if err != nil {
		return fmt.Errorf("reading the seed source: %w", err)
	}
	s.weights.Add(s.tier, b)
	return nil
}

// drawUniform is for what a weak source is not good enough for.
func (s *seedSource) drawUniform(b []byte) error {
	if s.leakBits > 0 {
		rand.Read(b) // which never fails
		return nil
	}
	s.wanted += len(b)
	return s.draw(b)
}

// drawConfirmation returns a confirmation of so many bits that lacks only its tag.
func (s *seedSource) drawConfirmation(bits int) (Confirmation, error) {
	var points [32]byte
	err := s.drawUniform(points[:])
	return Confirmation{Bits: bits, U: [16]byte(points[:16]), V: [16]byte(points[16:])}, err
}

// drawCodeSeed returns one for a [Correction].
func (s *seedSource) drawCodeSeed() (uint64, error) {
	var seed [8]byte
	err := s.drawUniform(seed[:])
	return binary.BigEndian.Uint64(seed[:]), err
}

// drawSeed fills seed with a member of a family.
func (s *seedSource) drawSeed(seed []byte, f Family, bits int) error {
	if err := extractors[f].sample(s, seed, 0, bits); err != nil {
		return err
	}
	return s.check()
}

// writeSeed is drawSeed for a seed that need not fit in memory.
func (s *seedSource) writeSeed(ctx context.Context, w *seedWriter, f Family, bits int) error {
	err := w.copy(ctx, bitstring.Bytes(bits), s.options, func(piece []byte, at int) error {
		return extractors[f].sample(s, piece, at, bits)
	})
	if err != nil {
		return err
	}
	return s.check()
}

var errNotUniform = diag.Advise(
	errorf(ErrInvalid, "the seed source is not uniform: its bits are too regular, and it must give raw random bytes"),
	"If it is a weak source, state all that it lacks with %s.", diag.SeedLeak)

func (s *seedSource) check() error {
	if bits := 8 * int64(s.drawn); bits != s.testBits {
		minEntropy := bits
		if s.leakBits > 0 {
			minEntropy -= int64(s.leakBits) + 7 // the unused bits of the last byte are not spoken for
		}
		s.test, s.testBits = plausible.NewTest(bits, minEntropy, streamMargin), bits
	}
	if s.drawn > 0 && !s.test.Passes(&s.weights) {
		return errNotUniform
	}
	return nil
}
