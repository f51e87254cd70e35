package keyfile

import (
	"bytes"
	"io"
	"math"
	"math/bits"

	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/plausible"
	"github.com/privamp/privamp/internal/sniff"
)

// CheckSeed returns an error if a bare seed holds, as binary integers, samples that gave a key under these options.
// Such a key need not hold the seed's bytes, since samples may be offset or cut short, and may have come in any form.
// It compares the first MiB of each. The parties' steps, [Stream] and [SampleWriter] make this check themselves.
func (o Options) CheckSeed(seed, key *io.SectionReader) error {
	if err := o.check(); err != nil || o.SampleWidth == 0 {
		return err
	}
	start, err := io.ReadAll(io.NewSectionReader(seed, 0, plausible.ReorderedBytes))
	if err != nil {
		return err
	}
	key = io.NewSectionReader(key, 0, min(key.Size(), plausible.ReorderedBytes))
	s := o.sampling()
	s.signed = true // an integer without a sign is then a level, and the offset is taken off again
	if s.step < 1 {
		s.step = 0 // such values are saved as integers only by the number of their step
	}
	size := min(8, bitstring.Bytes(s.width+int(math.Log2(max(1, s.step)))))
	period := 8 >> min(3, bits.TrailingZeros(uint(s.keep))) // the samples that give whole bytes of key

	var asKey bytes.Buffer
	out := newBitWriter(&asKey, false)
	for _, t := range s.seedTypes(size) {
		for skip := range min(period*size, len(start)) {
			asKey.Reset()
			out.dropPending()
			for n := range numbersOf(start[skip:], t) {
				level, _ := s.levelOfBinary(t, n)
				if !t.Signed {
					level -= s.offset()
				}
				s.put(out, level)
			}
			out.flush()
			if err := plausible.CheckApart(bitstring.Section(asKey.Bytes()), key, 0); err != nil {
				return err
			}
		}
	}
	return nil
}

// seedTypes lists the integers of a size that give different keys.
func (s *sampling) seedTypes(size int) (types []sniff.NumberType) {
	for _, bigEndian := range []bool{false, true}[:min(size, 2)] {
		types = append(types, sniff.NumberType{Width: size, BigEndian: bigEndian})
		if s.keep == s.width {
			types = append(types, sniff.NumberType{Width: size, BigEndian: bigEndian, Signed: true})
		}
	}
	return types
}

// A seedGuard makes sure that a stream's seed was not cut from the start of its samples. It reads their input as that
// was saved, and writes their key. Without a seed it passes both on.
type seedGuard struct {
	r          io.Reader
	w          io.Writer
	o          Options
	seed       *io.SectionReader
	input, key plausible.Start
}

func newSeedGuard(w io.Writer, r io.Reader, o Options) *seedGuard {
	g := &seedGuard{r: r, w: w, o: o}
	if stream, ok := w.(interface{ SeedStart() *io.SectionReader }); ok && o.SampleWidth > 0 {
		g.seed = stream.SeedStart()
	}
	return g
}

func (g *seedGuard) Read(b []byte) (int, error) {
	n, err := g.r.Read(b)
	if refusal := g.checkInput(b[:n]); refusal != nil {
		return 0, refusal
	}
	return n, err
}

func (g *seedGuard) checkInput(piece []byte) error {
	return g.check(&g.input, piece, func(input []byte) error {
		return plausible.CheckApart(g.seed, bitstring.Section(input), 0)
	})
}

func (g *seedGuard) Write(piece []byte) (int, error) {
	err := g.check(&g.key, piece, func(key []byte) error {
		seed := io.NewSectionReader(g.seed, 0, plausible.StartBytes) // since this search is the slower
		return g.o.CheckSeed(seed, bitstring.Section(key))
	})
	if err != nil {
		return 0, err
	}
	return g.w.Write(piece)
}

// check covers the start, and all of the piece that completes it.
func (g *seedGuard) check(start *plausible.Start, piece []byte, isApart func([]byte) error) error {
	if g.seed == nil || start.IsChecked() {
		return nil
	}
	return start.AddWhole(piece, len(piece), isApart)
}

func (g *seedGuard) clear() {
	g.input.Clear()
	g.key.Clear()
}
