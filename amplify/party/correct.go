package party

import (
	"io"
	"runtime/debug"

	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/syndrome"
	"github.com/privamp/privamp/internal/errkind"
)

// correctedKey returns the second party's key, with its errors undone if the seed file has a syndrome.
func (s *step) correctedKey() (io.ReaderAt, error) {
	if s.plan.Budget().SyndromeBits == 0 {
		return s.key, nil
	}
	store, err := s.spool(int64(bitstring.Bytes(s.key.bits)))
	if err != nil {
		return nil, err
	}
	corrected, err := s.seed.Correct(s.ctx, s.key, store, s.options("Correcting")...)
	if err != nil {
		return nil, err
	}
	if s.MaxMemory > 0 {
		// Hashing is about to need the decoders' memory. The runtime keeps a little of it even so.
		debug.FreeOSMemory()
		s.MaxMemory -= min(4<<20, s.MaxMemory/16)
	}
	s.result.CorrectedBits = corrected.Bits

	// The ledger must know the file again, whose bits are still the uncorrected ones.
	s.uncorrected, err = s.seed.Header().Confirmation.For(s.ctx, s.key, s.key.bits, s.options("Correcting")...)
	return corrected, err
}

// adviseHigherRate says how to go on after too many errors. The first syndrome stays given away.
func (s *step) adviseHigherRate(err error) error {
	const mostPercent = 100.0 * syndrome.MaxRate / syndrome.RateUnit
	h := s.seed.Header()
	percent := 100 * h.Correction.Rate()
	if percent >= mostPercent {
		return errkind.Advise(err, "No higher rate can be corrected. Check that both parties have the same key.")
	}
	return errkind.Advise(err, "Check that both parties have the same key, read in the same way. If so, the first "+
		"party deletes its pad, state and seed file, and starts again with %s and a higher rate, such as %s %.3g%%. "+
		"This seed file gave away %d bits, which only their ledger counts: add those to your own leak from now on. "+
		"A new key may give more.", errkind.Setting("Job.DiscardEarlier"), errkind.Setting("ErrorRate"),
		min(mostPercent, 1.5*percent), h.Correction.Bits(h.KeyBits)+h.Confirmation.Bits)
}
