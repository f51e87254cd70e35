package party

import (
	"errors"
	"io"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/party/internal/ledger"
	"github.com/privamp/privamp/internal/armor"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/seedfile"
)

func (s *step) first() error {
	if err := s.claimCorrection(); err != nil {
		return err
	}
	if err := s.outputs.start(s); err != nil {
		return err
	}
	if err := s.planFirst(); err != nil {
		return err
	}
	if err := s.checkSeedSource(); err != nil {
		return err
	}
	s.announceLargeSeed()
	pad, seedFile, err := s.outputs.open(s)
	if err != nil {
		return err
	}

	if s.Armor {
		err = s.extractArmored(pad, seedFile)
	} else {
		err = s.extract(pad, seedFile)
	}
	if err != nil {
		return err
	}
	if err := s.checkSeedIsNew(); err != nil {
		return err
	}
	return s.publish()
}

// claimCorrection notes what the run says of error correction, since it may yet fail or be killed.
func (s *step) claimCorrection() error {
	if s.statedCorrectionBits == 0 {
		return nil
	}
	if err := s.ledger.Claim(s.statedCorrectionBits); !errors.Is(err, ledger.ErrNotKept) {
		return err
	}
	return nil
}

func (s *step) planFirst() error {
	err := s.makePlan(func(entropy amplify.Entropy, opts ...amplify.PlanOption) (*amplify.Plan, error) {
		return amplify.NewPlan(s.key.bits, entropy, opts...)
	}, "")
	s.result.Earlier = s.earlier
	if !errors.Is(err, amplify.ErrNotEnoughEntropy) {
		return err
	}
	return diag.Within(err, "%s is too short for this", s.key.name)
}

func (s *step) extract(pad io.Writer, seedFile amplify.SeedFile) (err error) {
	s.interruptible(s.SeedSource)
	opts := append(s.options("Hashing"), amplify.WithSeedSource(s.SeedSource))
	if s.authPad != nil {
		opts = append(opts, amplify.WithAuthTag(s.tag))
	}
	s.seed, err = s.plan.ExtractTo(s.ctx, pad, seedFile, s.key, opts...)
	if err != nil || s.SeedSource == nil {
		return err
	}
	return s.checkDrawnSeed()
}

func (s *step) extractArmored(pad, seedFile io.Writer) error {
	b := s.plan.Budget()
	binary, err := s.spool(int64(seedfile.Room(b.SeedBits, b.SyndromeBits, false)))
	if err != nil {
		return err
	}
	if err := s.extract(pad, binary); err != nil {
		return err
	}
	text := armor.NewWriter(seedFile, armor.Seed)
	if _, err := io.Copy(text, s.seed.File()); err != nil {
		return err
	}
	return text.Close()
}
