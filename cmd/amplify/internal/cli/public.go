package cli

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/armor"
)

// A public is a seed file or a message, ready to be read in its binary form.
type public struct {
	io.Reader
	name  string
	kind  string // as in package armor
	size  int64  // at most, or -1
	armor *armor.Reader
}

// openPublic opens a file of one of the kinds, armored or not.
func (s *session) openPublic(path string, kinds ...string) (*public, error) {
	file, info, err := s.open(path)
	if err != nil {
		return nil, err
	}
	p := &public{Reader: file, name: displayName(path), kind: kinds[0], size: sizeOf(info)}
	start := make([]byte, len("\x89amplify otp"))
	n, err := io.ReadFull(file, start)
	if err != nil && err != io.EOF && err != io.ErrUnexpectedEOF {
		return nil, err
	}
	// A file that can go back stays a file, which spares a copy of it.
	if _, err := file.Seek(int64(-n), io.SeekCurrent); err != nil || p.size < 0 {
		p.Reader = io.MultiReader(bytes.NewReader(start[:n]), file)
	}
	if start[0] == 0x89 {
		if string(start) == "\x89amplify otp" && slices.Contains(kinds, armor.Message) {
			p.kind = armor.Message
		}
		return p, nil
	}
	if p.armor, err = armor.NewReader(p.Reader, kinds...); err != nil {
		return nil, inFile(p.name, err)
	}
	p.Reader, p.kind = p.armor, p.armor.Kind
	return p, nil
}

// finish is for when all of the file has been read.
func (p *public) finish(s *session) {
	if p.armor != nil && p.armor.More {
		s.warn("%s holds more than one block of armor, and only the first was read.", p.name)
	}
}

func (s *session) readSeed(p *public) (*amplify.Seed, error) {
	store, err := s.store(p.size)
	if err != nil {
		return nil, err
	}
	seed, err := amplify.ReadSeed(s.ctx, store, p, s.options(s.showing("Reading the seed"))...)
	if errors.Is(err, amplify.ErrInvalid) {
		err = hint(err, "Give the .seed file that the first party's command wrote.")
	}
	p.finish(s)
	return seed, inFile(p.name, err)
}
