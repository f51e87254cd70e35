package cli

import (
	"errors"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/cmd/internal/terms"
	"github.com/privamp/privamp/internal/armor"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/system/spool"
)

// A public is a seed file or a message, ready to be read in its binary form.
type public struct {
	*armor.File
	name string
	size int64 // an upper bound in bytes, or -1 if unknown
}

// openPublic opens a file of one of the kinds, armored or not.
func (s *session) openPublic(path string, kinds ...string) (*public, error) {
	file, err := s.open(path)
	if err != nil {
		return nil, err
	}
	p := &public{name: terms.DisplayName(path), size: spool.SizeOf(file)}
	p.File, err = armor.Open(file, kinds...)
	return p, diag.InFile(p.name, err)
}

func (s *session) readSeed(p *public) (*amplify.Seed, error) {
	store, err := spool.New(p.size, s.MaxMemory > 0, ".")
	if err != nil {
		return nil, err
	}
	s.closeLater(store)
	seed, err := amplify.ReadSeed(s.ctx, store, p, s.options(s.showing("Reading the seed"))...)
	if errors.Is(err, amplify.ErrInvalid) {
		err = diag.Advise(err, "Give the seed file that the first party wrote.")
	}
	if p.More() {
		s.warn(diag.MoreArmor, "%s holds more than one block of armor, and only the first was read.", p.name)
	}
	return seed, diag.InFile(p.name, err)
}
