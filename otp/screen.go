package otp

import (
	"context"
	"io"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/padstate"
	"github.com/privamp/privamp/internal/plausible"
	"github.com/privamp/privamp/internal/senders"
)

// A screen looks at the bytes of a new pad as they pass, for signs that they are not fresh and uniform.
type screen struct {
	tier    kernel.Tier
	bytes   int64
	weights plausible.Weights
	zeroed  uint64  // 1 if a word was zero
	word    [8]byte // the start of a word that the last piece cut
	start   [senders.StartBytes]byte
}

func (s *screen) add(piece []byte) {
	copy(s.start[min(s.bytes, senders.StartBytes):], piece)
	started := int(s.bytes % 8)
	s.bytes += int64(len(piece))
	s.weights.Add(s.tier, piece)
	if started > 0 {
		n := copy(s.word[started:], piece)
		if started+n < len(s.word) {
			return
		}
		s.zeroed |= padstate.HasZeroWord(s.word[:])
		piece = piece[n:]
	}
	s.zeroed |= padstate.HasZeroWord(piece)
	copy(s.word[:], piece[len(piece)&^7:])
}

// verdict returns nil if the bytes that have passed, which pad holds, can be a new pad.
func (s *screen) verdict(ctx context.Context, path string, pad io.ReaderAt, receiveOnly bool) error {
	if s.zeroed == 1 && receiveOnly {
		return refuseOwnFormats(path, pad) // its spent ranges would fail the other checks
	}
	if err := refuseOtherFiles(path, pad, s.bytes); err != nil {
		return err
	}
	if s.zeroed == 1 {
		return diag.Errorf(ErrState,
			"%s has zeroed bytes: it is no pad, or it has been used and can be adopted only to receive", path)
	}
	// A pad may be longer than a key, and the search then covers its start.
	bits := 8 * int(min(s.bytes, bitstring.MaxKeyBits/8))
	search := plausible.Search{Tier: s.tier, Bits: bits, MinEntropy: bits, Margin: plausible.Margin}
	ok, err := search.Passes(ctx, pad)
	if err != nil {
		return err
	}
	if !ok || !s.weights.Plausible(8*s.bytes, 8*s.bytes) {
		return notAPad(path, "its bits are too regular, as in raw samples")
	}
	return nil
}

func (s *screen) clear() { *s = screen{} }
