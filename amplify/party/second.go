package party

import (
	"bytes"
	"cmp"
	"errors"
	"os"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/party/internal/ledger"
	"github.com/privamp/privamp/internal/armor"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/system/spool"
)

func (s *step) second() error {
	if err := s.loadSeed(); err != nil {
		return err
	}
	if err := s.checkFingerprints(); err != nil {
		return err
	}
	if err := s.checkLength(); err != nil {
		return err
	}
	if s.authPad != nil {
		return s.verifyTag(s.derive)
	}
	return s.derive()
}

// hasWholeSeed reports whether the seed file can be read without waiting for whoever writes the key.
func (s *step) hasWholeSeed() bool {
	if s.SeedData != nil || s.SeedReader != nil {
		return s.SeedData != nil || spool.SizeOf(s.SeedReader) > 0
	}
	info, err := os.Stat(s.Seed)
	return err == nil && info.Mode().IsRegular() && info.Size() > 0
}

// loadSeed reads the seed file, unless that has been done.
func (s *step) loadSeed() error {
	if s.seed != nil {
		return nil
	}
	s.Seed = cmp.Or(s.Seed, "the seed file")
	return diag.InFile(s.Seed, armor.Classify(s.readSeed(), amplify.ErrDamaged, amplify.ErrInvalid))
}

func (s *step) readSeed() error {
	r := s.SeedReader
	if s.SeedData != nil {
		r = bytes.NewReader(s.SeedData)
	}
	if r == nil {
		file, err := os.Open(s.Seed)
		if err != nil {
			return err
		}
		defer file.Close()
		if info, err := file.Stat(); err == nil && info.IsDir() {
			return diag.Advise(diag.Invalid("it is a folder"), "Name a file in it.")
		}
		r = file
	}
	s.interruptible(r)
	file, err := armor.Open(r, armor.Seed)
	if err != nil {
		return err
	}
	store, err := s.spool(spool.SizeOf(r))
	if err != nil {
		return err
	}
	s.seed, err = amplify.ReadSeed(s.ctx, store, file, s.options("Reading the seed")...)
	if errors.Is(err, amplify.ErrInvalid) {
		return diag.Advise(err, "Give the seed file that the first party wrote.")
	}
	if file.More() {
		s.warn(diag.MoreArmor, "%s holds more than one block of armor, and only the first was read.", s.Seed)
	}
	return err
}

// checkLength makes sure that the seed file can be about this key.
func (s *step) checkLength() error {
	h := s.seed.Header()
	switch {
	case s.key.bits == h.KeyBits:
		return nil
	case s.key.bits > h.KeyBits && s.key.isPipe() && s.KeyBits == 0: // it may not have been read to its end
		return s.errLength("%s has more", s.key.name)
	}
	return s.errLength("%s has %d", s.key.name, s.key.bits)
}

func (s *step) errLength(format string, a ...any) error {
	a = append([]any{s.Seed, s.seed.Header().KeyBits}, a...)
	err := diag.Invalid("%s is for a key of %d bits, and "+format, a...)
	return diag.Advise(err, "Check that both parties use the same key, and the same %s.", diag.KeyBits)
}

// derive takes a seed file that is trusted.
func (s *step) derive() error {
	refusal := cmp.Or(s.outputs.start(s), s.planSecond(), s.checkFamily(), s.checkSeedIsNew())
	if err := cmp.Or(s.addAttempt(), refusal); err != nil {
		return err
	}
	pad, _, err := s.outputs.open(s)
	if err != nil {
		return err
	}
	key, err := s.correctedKey()
	if err != nil {
		return err
	}
	if err := s.plan.DeriveTo(s.ctx, pad, key, s.seed, s.options("Hashing")...); err != nil {
		return err
	}
	return s.publish()
}

func (s *step) planSecond() error {
	err := s.makePlan(s.seed.Plan, s.seed.Fingerprint())
	if !errors.Is(err, amplify.ErrNotEnoughEntropy) {
		return err
	}
	s.known.Raise(ledger.Claimed, ledger.Charge{Published: s.statedCorrectionBits})
	err = diag.Within(err, "%s asks for more than your own budget allows", s.Seed)
	if !diag.HasAdvice(err) {
		err = diag.Advise(err, "Agree on the entropy and on ε with the first party, who must then make a shorter pad.")
	}
	if s.earlier == "" || s.earlier == s.Earlier {
		return err
	}
	return diag.AdviseMore(err, "If the first party has missed earlier runs, it counts them with %s %s.",
		diag.Earlier, s.earlier)
}

func (s *step) checkFamily() error {
	if family := s.seed.Header().Family; s.Family != nil && *s.Family != family {
		err := diag.Invalid("%s is for the family %v, not %v", s.Seed, family, *s.Family)
		return diag.Advise(err, "Leave out %s: the seed file names it.", diag.Family)
	}
	return nil
}
