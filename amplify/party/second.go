package party

import (
	"cmp"
	"errors"
	"fmt"
	"os"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/armor"
	"github.com/privamp/privamp/internal/errkind"
	"github.com/privamp/privamp/internal/system/spool"
)

func (s *step) second() error {
	s.Seed = cmp.Or(s.Seed, "the seed file")
	if err := s.readSeed(); err != nil {
		return errkind.InFile(s.Seed, armor.Classify(err, amplify.ErrDamaged, amplify.ErrInvalid))
	}
	if err := s.checkFingerprints(); err != nil {
		return err
	}
	if err := s.checkHeader(); err != nil {
		return err
	}
	if s.authPad != nil {
		return s.verifyTag(s.derive)
	}
	return s.derive()
}

func (s *step) readSeed() error {
	r := s.SeedReader
	if r == nil {
		file, err := os.Open(s.Seed)
		if err != nil {
			return err
		}
		defer file.Close()
		if info, err := file.Stat(); err == nil && info.IsDir() {
			return errkind.Advise(invalid("it is a folder"), "Name a file in it.")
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
		return errkind.Advise(err, "Give the seed file that the first party wrote.")
	}
	if file.More() {
		s.warn("%s holds more than one block of armor, and only the first was read.", s.Seed)
	}
	return err
}

// checkHeader makes sure that the seed file is for this Job.
func (s *step) checkHeader() error {
	h := s.seed.Header()
	if h.KeyBits != s.key.bits {
		err := invalid("%s is for a key of %d bits, and %s has %d", s.Seed, h.KeyBits, s.key.name, s.key.bits)
		return errkind.Advise(err, "Check that both parties use the same key, and the same %s.",
			errkind.Setting("Job.KeyBits"))
	}
	if s.Family != nil && *s.Family != h.Family {
		err := invalid("%s is for the family %v, not %v", s.Seed, h.Family, *s.Family)
		return errkind.Advise(err, "Leave out %s: the seed file names it.", errkind.Setting("Job.Family"))
	}
	return nil
}

func (s *step) derive() error {
	if err := s.planSecond(); err != nil {
		return err
	}
	if err := s.startPad(); err != nil {
		return err
	}
	key, err := s.correctedKey()
	if err != nil {
		return err
	}
	if err := s.plan.DeriveTo(s.ctx, s.pad, key, s.seed, s.options("Hashing")...); err != nil {
		return err
	}
	return s.publish(nil)
}

func (s *step) planSecond() error {
	err := s.makePlan(s.seed.Plan, s.seed.Fingerprint())
	if !errors.Is(err, amplify.ErrNotEnoughEntropy) {
		return err
	}
	err = fmt.Errorf("%s asks for more than your own budget allows: %w", s.Seed, err)
	if _, advice := errkind.Split(err, nil); advice != "" {
		return err
	}
	return errkind.Advise(err, "Agree on the leak and on ε with the first party, who must then make a shorter pad.")
}
