package party

import (
	"io"
	"runtime/debug"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/syndrome"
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
	return corrected, nil
}

const checkSameKey = "Check that both parties have the same key, read in the same way: " +
	"the keys may be unsifted, shifted or inverted, which no rate corrects."

// adviseRetry says how to go on when the keys differ. What the seed file published stays given away.
func (s *step) adviseRetry(err error) error {
	const mostPercent = 100.0 * syndrome.MaxRate / syndrome.RateUnit
	h := s.seed.Header()
	percent := 100 * h.Correction.Rate()
	switch {
	case diag.HasAdvice(err):
	case percent == 0:
		err = diag.Advise(err, "Correct the errors between the two keys: either the first party gives %s, or you "+
			"use another program and count all that it has disclosed in the leak. The first party destroys its pad "+
			"and starts again with %s. "+checkSameKey, diag.Errors, diag.DiscardEarlier)
	case percent >= mostPercent:
		err = diag.Advise(err, checkSameKey+" No higher rate can be corrected.")
	default:
		err = diag.Advise(err, checkSameKey+" If they differ only by noise, the first "+
			"party deletes its pad, state and seed file, and starts again with %s and a higher rate, such as %s "+
			"%.3g%%. Each try costs a syndrome, so measure the rate if you can.",
			diag.DiscardEarlier, diag.Errors, min(mostPercent, 1.5*percent))
	}
	publishedBits := h.Correction.Bits(h.KeyBits) + h.Confirmation.Bits
	if !s.isAttemptKept {
		return diag.AdviseMore(err, "This seed file gave away %d bits. No ledger records that, so next time both "+
			"parties give %s %v.", publishedBits, diag.Earlier, s.history.Account.With(s.attempt().Charges()))
	}
	err = diag.AdviseMore(err, "This seed file gave away %d bits, which the ledger now counts.", publishedBits)
	if bits := s.plan.Budget().CorrectionBits; bits > 0 && s.hasOnlyFailures() {
		return diag.AdviseMore(err,
			"It also counts %d for error correction, so delete it if this is the wrong key file.", bits)
	}
	return err
}
