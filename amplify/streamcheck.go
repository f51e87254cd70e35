package amplify

import (
	"bytes"
	"io"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/plausible"
)

// This file has what a stream checks of its input.

// streamMargin keeps the chance of a false alarm near 2^-64 over 2^40 blocks.
const streamMargin = plausible.Margin + 40

// check also counts constant blocks, since with short blocks the margin lets even those pass. A true
// source gives r of them in a row with probability at most 2^(r·(1-k)).
func (s *Stream) check(block []byte) error {
	w := &s.weights
	*w = plausible.Weights{}
	w.Add(s.tier, block)
	ones := w.Ones()
	if s.uniform != nil {
		s.uniform.ones += ones
	}
	if ones == 0 || ones == int64(s.budget.KeyBits) {
		s.stuck = min(s.stuck+1, streamMargin)
	} else {
		s.stuck = 0
	}
	k := s.budget.MinEntropyBits
	if !s.test.Passes(w) || int64(s.stuck)*int64(k-1) >= streamMargin {
		return diag.Errorf(ErrImplausibleKey, "block %d has its bits too unevenly set to have %d bits of min-entropy, "+
			"as from a dead source", s.blocks+1, k)
	}
	return s.searchBlock(block)
}

// searchBlock looks for copies and patterns, which takes far longer than hashing a short block. A misread
// source shows in every block, so it tries only the blocks 1, 2, 4, 8 and so on, unless they are long.
func (s *Stream) searchBlock(block []byte) error {
	const longBits = 1 << 26
	b, number := s.budget, s.blocks+1
	if number&(number-1) != 0 && b.KeyBits < longBits {
		return nil
	}
	saving, err := s.search.Saving(s.line.ctx, bytes.NewReader(block))
	if err != nil {
		return err
	}
	if saving > float64(b.LeakBits+streamMargin) {
		return diag.Errorf(ErrImplausibleKey, "block %d is too regular to have %d bits of min-entropy, "+
			"as when it holds a pattern, or numbers that stand for bits", number, b.MinEntropyBits)
	}
	s.checkUniform(saving, number)
	return nil
}

// A uniformity watches a stream's blocks together, since each may be too short to show a bias.
type uniformity struct {
	ones int64
	warn func(Warning)
}

// checkUniform warns once, if the first so many blocks are biased, or a code saves so many bits of the latest.
func (s *Stream) checkUniform(saving float64, blocks int64) {
	u, bits := s.uniform, blocks*int64(s.budget.KeyBits)
	if u == nil || bits == 0 {
		return
	}
	if saving = max(saving, plausible.BiasSaving(u.ones, bits)); saving > streamMargin {
		u.warn(notUniform(saving, u.ones, bits))
		s.uniform = nil
	}
}

// A seedGuard makes sure that a stream's first seed was not cut from the start of its input.
type seedGuard struct {
	seed  []byte // its start, or nil while a fresh one is yet to be read
	start plausible.Start
}

const (
	guardedSeedBytes  = 1 << 20
	guardedWriteBytes = 64 << 20 // of a write that begins within the start
)

// guard refuses a write that shows such an overlap.
func (s *Stream) guard(key []byte) error {
	g := s.seedGuard
	if g == nil {
		return nil
	}
	if g.seed == nil && int64(s.filled)+8*int64(len(key)) >= int64(s.budget.KeyBits) {
		g.seed, s.seeds = peek(s.seeds, min(bitstring.Bytes(s.budget.SeedBits), guardedSeedBytes))
		g.start.Next = 0
	}
	isApart := func(input []byte) error {
		return plausible.CheckApart(bitstring.Section(g.seed), bitstring.Section(input), plausible.ReorderedBytes)
	}
	err := g.start.Add(key, func(start []byte) error {
		if err := isApart(start); err != nil || len(start) < plausible.StartBytes {
			return err
		}
		return isApart(key[:min(len(key), guardedWriteBytes)])
	})
	if g.seed != nil && g.start.IsChecked() {
		s.endGuard()
	}
	return err
}

func (s *Stream) endGuard() {
	if s.seedGuard != nil {
		s.seedGuard.start.Clear()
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
