package amplify

import (
	"context"
	"fmt"
	"io"

	"github.com/privamp/privamp/internal/bitstring"
)

// A seedSource draws public randomness, and gives it the same check of plausibility as a key. A
// seed of zeros would make the pad a copy of part of the key.
type seedSource struct {
	options
	wanted, drawn int // bytes
	weights       laneWeights
}

func (s *seedSource) draw(b []byte) error {
	n, err := io.ReadFull(s.seedSource, b)
	s.drawn += n
	if ended(err) {
		return errorf(ErrInvalid, "the seed source ended after %d bytes, and %d are needed", s.drawn, max(s.wanted, s.drawn+len(b)-n))
	} else if err != nil {
		return fmt.Errorf("reading the seed source: %w", err)
	}
	s.weights.add(s.tier, b)
	return nil
}

func (s *seedSource) drawSeed(ctx context.Context, w *seedWriter, bits int) error {
	err := w.copy(ctx, bitstring.Bytes(bits), s.options, func(piece []byte, at int) error {
		err := s.draw(piece)
		bitstring.Truncate(piece, max(0, bits-8*at))
		return err
	})
	if err == nil && !s.weights.plausible(8*s.drawn, 8*s.drawn, plausibilityMargin) {
		return errorf(ErrInvalid, "the seed source is not uniform: its bits are too unevenly set, and it must give raw random bytes")
	}
	return err
}
