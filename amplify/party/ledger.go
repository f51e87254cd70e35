package party

import (
	"errors"

	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/amplify/party/internal/ledger"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/errkind"
)

func (s *step) openLedger() (err error) {
	switch {
	case s.key.path != "" && s.Ledger != "":
		return invalid("the ledger of %s is always beside it, so no other can be named", s.key.name)
	case s.key.path != "":
		s.ledger, err = ledger.Beside(s.key.path, s.holds)
	case s.Ledger != "":
		s.ledger, err = ledger.At(s.ctx, s.Ledger, s.holds)
	default:
		s.ledger = new(ledger.Ledger)
	}
	if errors.Is(err, ledger.ErrDamaged) {
		return errkind.Advise(err, "Use a new key. Delete the ledger only if no pad from this key was ever used, "+
			"and add 64 to the leak for each seed that was sent.")
	}
	if err == nil {
		s.closeLater(s.ledger)
	}
	return err
}

// reading says how this step has read the key.
func (s *step) reading() ledger.Reading {
	o := s.KeyOptions
	return ledger.Reading{
		Format: s.key.Format, LSBFirst: o.LSBFirst, StartByte: s.key.start + o.SkipBytes,
		SampleWidth: o.SampleWidth, Column: o.Column,
	}
}

// isApart reports whether this key and an earlier one are parts of a raw file that share no byte.
func (s *step) isApart(earlier ledger.Entry) bool {
	isPlain := func(r ledger.Reading) bool { return r.Format == keyfile.Raw && r.SampleWidth == 0 }
	end := func(r ledger.Reading, bits int) int64 { return r.StartByte + int64(bitstring.Bytes(bits)) }
	now, then := s.reading(), earlier.Reading
	return isPlain(now) && isPlain(then) &&
		(end(now, s.key.bits) <= then.StartByte || end(then, earlier.KeyBits) <= now.StartByte)
}

// holds reports whether the key is that of an earlier extraction. Read in another way or from another
// place, the same secret gives other bits, so the earlier way of reading is tried too.
func (s *step) holds(earlier ledger.Entry) (bool, error) {
	matches := func(k *keyfile.Key) (bool, error) {
		if int64(earlier.KeyBits) > k.Bits {
			return false, nil
		}
		return earlier.Confirmation.Matches(s.ctx, k, earlier.KeyBits, s.options("Checking the ledger")...)
	}
	ok, err := matches(s.key.Key)
	if ok || err != nil || earlier.Reading == s.reading() || !s.key.canReadAgain() || s.isApart(earlier) {
		return ok, err
	}

	again, err := s.readAgain(earlier.Reading)
	if errors.Is(err, keyfile.ErrRefused) {
		return false, nil
	}
	if err != nil {
		return false, err
	}
	defer again.Close()
	return matches(again)
}

// checkEarlierUses looks in the ledger for this very seed.
func (s *step) checkEarlierUses() error {
	fingerprint, role := s.seed.Fingerprint(), s.role.String()
	now := s.entry()

	isRelated := func(e ledger.Entry) bool { return e.Fingerprint != fingerprint && e.SharesRandomBits(now) }
	if s.ledger.Has(isRelated) {
		err := errkind.Errorf(ErrSeedRepeated,
			"this seed has the same random bits as an earlier one for %s, so the two pads would be related", s.key.name)
		return errkind.Advise(err, "Each run needs fresh bytes from %s.", errkind.Setting("Job.SeedSource"))
	}

	isOtherRole := func(e ledger.Entry) bool { return e.Fingerprint == fingerprint && e.Role != role }
	if s.ledger.Has(isOtherRole) {
		s.warn("%s has now served both roles for this seed, which is only good for trying things out.", s.key.name)
	}
	if s.ledger.Listed(fingerprint, role) {
		s.result.ReceiveOnly = true
		s.warn("this pad has been made before in this role, so this copy can only receive.")
	}
	return nil
}

// entry returns the ledger's record of this step.
func (s *step) entry() ledger.Entry {
	h := s.seed.Header()
	e := ledger.Entry{
		Fingerprint:  s.seed.Fingerprint(),
		Role:         s.role.String(),
		KeyBits:      h.KeyBits,
		OutputBits:   h.OutputBits,
		Reading:      s.reading(),
		Confirmation: h.Confirmation,
		Log2Epsilon:  s.plan.WantedLog2Epsilon(),
		TotalBits:    s.totalBits,
		StrayBits:    s.ledger.StrayBits(),
		SyndromeBits: s.plan.Budget().SyndromeBits,
	}
	if s.uncorrected.Bits > 0 {
		e.Confirmation = s.uncorrected
	}
	if n, _ := s.seed.Raw().ReadAt(e.SeedStart[:], 0); n < len(e.SeedStart) {
		clear(e.SeedStart[:])
	}
	return e
}

func (s *step) addToLedger() error {
	err := s.ledger.Add(s.entry())
	if errors.Is(err, ledger.ErrNotKept) {
		s.warn("no ledger can be kept beside %s, so you must make sure that it is not used again.%s",
			s.key.name, s.ledgerAdvice())
		if s.DiscardEarlier {
			s.warn("without a ledger, the tags and syndromes of earlier seed files must be part of your leak.")
		}
		return nil
	}
	return err
}

func (s *step) ledgerAdvice() string {
	if s.KeyData != nil {
		return " Job.Ledger can name one."
	}
	return ""
}
