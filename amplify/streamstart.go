package amplify

import (
	"bytes"
	"io"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/health"
	"github.com/privamp/privamp/internal/plausible"
)

// This file has what a stream checks of the start of its input.

// A startUp holds a stream's first samples until they have all passed the health tests.
type startUp struct {
	tests health.Tests
	held  []byte
}

// start returns how many bytes of a write go to the start-up. If that ends it, the stream takes all that was held.
func (s *Stream) start(key []byte) int {
	u := s.startUp
	if u == nil || s.err != nil {
		return 0
	}
	n := min(len(key), cap(u.held)-len(u.held))
	u.held = append(u.held, key[:n]...)
	if len(u.held) < cap(u.held) {
		return n
	}
	if err := u.tests.Add(u.held, 8*len(u.held)); err != nil {
		s.err = diag.Within(err, "in the first %d samples", health.StartSamples)
	}
	s.take(u.held)
	s.endStartUp()
	return n
}

// endStartUp returns an error if too little input came for it.
func (s *Stream) endStartUp() (err error) {
	u := s.startUp
	if u == nil {
		return nil
	}
	if 0 < len(u.held) && len(u.held) < cap(u.held) {
		err = diag.Invalid("the health tests need %d samples before any output, and the input ended after %d",
			health.StartSamples, len(u.held)*health.StartSamples/cap(u.held))
	}
	clear(u.held)
	*u, s.startUp = startUp{}, nil
	return err
}

const (
	guardedSeedBytes  = 1 << 20
	guardedWriteBytes = 64 << 20 // of a write that begins within the start
)

// SeedStart returns up to the first MiB of the first seed, which it reads if seeds are fresh. A decoder that does not
// pass on all of its input compares that with the seed itself, as those of package keyfile do.
func (s *Stream) SeedStart() *io.SectionReader {
	if s.seedStart == nil {
		start, seeds := peek(s.seeds, min(bitstring.Bytes(s.budget.SeedBits), guardedSeedBytes))
		s.seedStart, s.seeds = bitstring.Section(start), seeds
	}
	return io.NewSectionReader(s.seedStart, 0, s.seedStart.Size())
}

// guard refuses a write which shows that the first seed was cut from the start of the input.
func (s *Stream) guard(key []byte) error {
	g := s.seedGuard
	if g == nil {
		return nil
	}
	if s.seedStart == nil && int64(s.filled)+8*int64(len(key)) >= int64(s.budget.KeyBits) {
		s.SeedStart()
		g.Next = 0
	}
	isApart := func(input []byte) error {
		if s.seedStart == nil {
			return nil
		}
		return plausible.CheckApart(s.seedStart, bitstring.Section(input), plausible.ReorderedBytes)
	}
	err := g.AddWhole(key, guardedWriteBytes, isApart)
	if s.seedStart != nil && g.IsChecked() {
		s.endGuard()
	}
	return err
}

func (s *Stream) endGuard() {
	if s.seedGuard != nil {
		s.seedGuard.Clear()
		s.seedGuard = nil
	}
}

// peek returns the first bytes of r, and a reader that gives all that r would have, with its error.
func peek(r io.Reader, size int) ([]byte, io.Reader) {
	start := make([]byte, size)
	n, err := io.ReadFull(r, start)
	if err != nil {
		r = failingReader{err}
	}
	return start[:n], io.MultiReader(bytes.NewReader(start[:n]), r)
}

type failingReader struct{ err error }

func (f failingReader) Read([]byte) (int, error) { return 0, f.err }
