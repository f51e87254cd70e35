package party

import (
	"cmp"
	"errors"
	"slices"

	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/amplify/party/internal/ledger"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/otp"
)

func (s *step) openLedger() (err error) {
	switch {
	case s.key.path != "" && s.Ledger != "":
		return diag.Invalid("the ledger of %s is always beside it, so no other can be named", s.key.name)
	case s.key.path != "":
		s.ledger, err = ledger.Beside(s.key.path, s.holds)
	case s.Ledger != "":
		s.ledger, err = ledger.At(s.ctx, s.Ledger, s.holds)
	default:
		s.ledger = new(ledger.Ledger)
	}
	if errors.Is(err, ledger.ErrDamaged) {
		return diag.Advise(err, "Use a new key. Delete the ledger only if no pad from this key was ever used, "+
			"and add 64 to the leak for each seed that was sent.")
	}
	if err != nil {
		return err
	}
	s.closeLater(s.ledger)
	s.ledger.JoinBlock(s.Block)
	return nil
}

// reading says how this step has read the key.
func (s *step) reading() ledger.Reading {
	o := s.KeyOptions
	return ledger.Reading{
		Format: s.key.Format, LSBFirst: o.LSBFirst, StartByte: s.key.start + o.SkipBytes,
		SampleWidth: o.SampleWidth, Column: o.Column,
		Signed: o.Signed, SampleStep: o.SampleStep, KeepBits: o.KeepBits, SampleType: o.SampleType,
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
// place, the same secret gives other bits, so each way of reading that may give the earlier key is tried too.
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

	readings := rereadings(earlier.Reading, s.reading())
	for i := 0; i < len(readings) && !ok && err == nil; i++ {
		var again *keyfile.Key
		again, err = s.readAgain(readings[i])
		if errors.Is(err, keyfile.ErrRefused) {
			readings = append(readings, withEachType(readings[i])...)
			err = nil
		} else if err == nil {
			ok, err = matches(again)
			again.Close()
		}
	}
	return ok, err
}

// rereadings returns the ways in which the file that is read now may give an earlier key: it may be the same file,
// hold the same numbers in another container, or hold them with another offset or scale.
func rereadings(then, now ledger.Reading) []ledger.Reading {
	sameNumbers := then
	sameNumbers.Format, sameNumbers.StartByte = now.Format, now.StartByte
	sameNumbers.Column, sameNumbers.SampleType = now.Column, now.SampleType

	sameLevels := now
	sameLevels.LSBFirst = then.LSBFirst
	sameLevels.KeepBits = 0
	if kept := then.Options().SampleBits(); kept < now.SampleWidth {
		sameLevels.KeepBits = kept
	}

	readings := []ledger.Reading{then}
	for _, r := range []ledger.Reading{sameNumbers, sameLevels} {
		if r != now && !slices.Contains(readings, r) {
			readings = append(readings, r)
		}
	}
	return readings
}

// withEachType is for binary samples that may have been refused for want of a stated type.
func withEachType(r ledger.Reading) (readings []ledger.Reading) {
	if r.Format != keyfile.Raw || r.SampleWidth == 0 || r.SampleType != "" {
		return nil
	}
	kind := "u"
	if r.Signed || r.SampleStep != 0 {
		kind = "i"
	}
	for _, rest := range []string{"2le", "2be", "3le", "3be", "4le", "4be", "8le", "8be"} {
		r.SampleType = kind + rest
		readings = append(readings, r)
	}
	return readings
}

// checkSeedIsNew refuses a seed whose random bits any entry holds. They are public, so whoever can sway a key can
// make two that differ pass the confirmation. Only the second party may meet its very seed again.
func (s *step) checkSeedIsNew() error {
	now := s.attempt()
	isRepeat := func(e ledger.Entry) bool {
		return e.SharesRandomBits(now) && (s.role == otp.First || e.Fingerprint != now.Fingerprint)
	}
	if !s.ledger.Has(isRepeat) {
		return nil
	}
	err := diag.Errorf(ErrSeedRepeated, "this seed has the same random bits as an earlier one in %s, so they are "+
		"public, and neither the pad nor the confirmation can rest on them", s.ledger.Path)
	return diag.Advise(err, "Each run needs fresh bytes from %s.", diag.SeedSource)
}

// checkEarlierUses looks in the ledger for this very seed.
func (s *step) checkEarlierUses() {
	now := s.attempt()
	isOtherRole := func(e ledger.Entry) bool { return e.Fingerprint == now.Fingerprint && e.Role != now.Role }
	if s.ledger.HasPad(isOtherRole) {
		s.warn(diag.BothRoles, "%s has now served both roles for this seed, which is only good for trying things out.",
			s.key.name)
	}

	isThisRun := func(e ledger.Entry) bool { return e.Fingerprint == now.Fingerprint && e.Role == now.Role }
	hadOtherKey := func(e ledger.Entry) bool {
		return isThisRun(e) && e.Reading == now.Reading && e.Confirmation != now.Confirmation
	}
	if s.ledger.Has(hadOtherKey) {
		s.warn(diag.TriedSeed, "this seed file was tried before with another key. If you have corrected that key "+
			"since, the pad has not paid for that, and the confirmation proves nothing: both parties destroy it, "+
			"and start again with %s.", diag.DiscardEarlier)
	}
	// A pad counts here even if it was declared destroyed.
	if s.ledger.Has(func(e ledger.Entry) bool { return isThisRun(e) && e.OutputBits > 0 }) {
		s.result.ReceiveOnly = true
		s.warn(diag.ReceiveOnly, "this pad has been made before in this role, so this copy can only receive.")
	}
}

// attempt returns the ledger's record of all that is public once the seed file is sent, whatever becomes of the pad.
func (s *step) attempt() ledger.Entry {
	h := s.seed.Header()
	e := ledger.Entry{
		Fingerprint:  s.seed.Fingerprint(),
		Role:         s.role.String(),
		KeyBits:      h.KeyBits,
		Reading:      s.reading(),
		Confirmation: cmp.Or(s.ownConfirmation, h.Confirmation),
		SyndromeBits: h.Correction.Bits(h.KeyBits),
		Family:       h.Family,
		Block:        s.Block,
		Earlier:      s.known.WithoutPads(),
	}
	if n, _ := s.seed.Raw().ReadAt(e.SeedStart[:], 0); n < len(e.SeedStart) {
		clear(e.SeedStart[:])
	}
	return e
}

// addAttempt is for the second party, before it tries its key. Its run may yet fail or be killed.
func (s *step) addAttempt() (err error) {
	if s.ledger.Path == "" {
		return nil
	}
	// The ledger must know the key again, which may not be the first party's.
	c := s.seed.Header().Confirmation
	s.ownConfirmation, err = c.For(s.ctx, s.key, s.key.bits, s.options("Checking the ledger")...)
	if err != nil {
		return err
	}
	err = s.ledger.AddAttempt(s.attempt())
	s.isAttemptKept = err == nil
	if errors.Is(err, ledger.ErrNotKept) {
		return nil
	}
	return err
}

func (s *step) addPad() error {
	b := s.plan.Budget()
	e := s.attempt()
	e.OutputBits, e.SeedLeakBits = b.OutputBits, b.SeedLeakBits
	e.Log2Epsilon, e.TotalBits = s.plan.WantedLog2Epsilon(), s.totalBits()
	e.Earlier = s.known
	err := s.ledger.Add(s.pending, e)
	if !errors.Is(err, ledger.ErrNotKept) {
		return err
	}

	const format = "no ledger can be kept beside %s, so you must make sure that it is not used again."
	switch {
	case s.isInMemory() && s.key.file == nil:
	case s.KeyData != nil:
		s.warn(diag.NoLedger, format+" %s can name one.", s.key.name, diag.Ledger)
	default:
		s.warn(diag.NoLedger, format, s.key.name)
	}
	if s.DiscardEarlier && s.Earlier == "" {
		s.warn(diag.NoLedger,
			"without a ledger, the tags and syndromes of earlier seed files must be part of your leak.")
	}
	return nil
}
