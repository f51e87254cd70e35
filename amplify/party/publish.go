package party

import (
	"os"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/system/safefile"
	"github.com/privamp/privamp/otp"
)

func (s *step) startPad() (err error) {
	strict := s.role == otp.First || s.seed.Strict() // the first party's seed is yet to be drawn, and will be strict
	s.pad, err = otp.NewDraft(s.Pad, otp.WithKernel(s.Kernel), otp.WithStrict(strict))
	if err != nil {
		return safefile.ExplainExisting(err, diag.PadPath)
	}
	s.closeLater(s.pad)
	return nil
}

// publish enters the extraction in the ledger, and only then lets its files appear. The second party
// has no seed file.
func (s *step) publish(seedFile *safefile.File) error {
	if err := s.key.CheckUnchanged(); err != nil {
		return diag.InFile(s.key.name, err)
	}
	s.checkEarlierUses()

	// Syncing is the slow part, during which an interruption must not spend the key.
	err := s.pad.Finish(otp.Config{
		Role:        s.role,
		ReplyBytes:  int64(s.seed.Header().ReplyBytes),
		Label:       s.seed.Fingerprint(),
		ReceiveOnly: s.result.ReceiveOnly,
	})
	if err == nil && seedFile != nil {
		err = seedFile.Sync()
	}
	if err == nil {
		err = s.ctx.Err()
	}
	if err != nil {
		return err
	}

	return safefile.Uninterrupted(func() error {
		err := s.addPad()
		if err == nil {
			err = s.name(seedFile)
		}
		if err != nil {
			s.ledger.Restore()
		}
		return err
	})
}

// name gives all the files their names, or none.
func (s *step) name(seedFile *safefile.File) error {
	if seedFile == nil {
		return s.pad.Publish()
	}
	if err := safefile.Publish(seedFile); err != nil {
		return err
	}
	err := s.pad.Publish()
	if err != nil {
		os.Remove(s.Seed)
	}
	return err
}
