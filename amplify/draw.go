package amplify

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/binary"
	"fmt"
	"io"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/plausible"
	"github.com/privamp/privamp/internal/seedfile"
	"github.com/privamp/privamp/internal/senders"
	"github.com/privamp/privamp/internal/system/keystream"
	"github.com/privamp/privamp/internal/system/work"
)

// A seedSource draws public randomness, and gives it the same check of plausibility as a key. A
// seed of zeros would make the pad a copy of part of the key.
type seedSource struct {
	options
	wanted, drawn int // bytes
	leakBits      int // of min-entropy that each seed lacks
	weights       plausible.Weights
	test          *plausible.Test // for so many bits, since seeds come by the million in a stream
	testBits      int64
	whole         []byte // a seed that has to be seen all at once
}

func (s *seedSource) draw(b []byte) error {
	n, err := io.ReadFull(s.seedSource, b)
	s.drawn += n
	if bitstring.Ended(err) {
		needed := max(s.wanted, s.drawn+len(b)-n)
		return diag.Invalid("the seed source ended after %d bytes, and %d are needed", s.drawn, needed)
	}
	if err != nil {
		return fmt.Errorf("reading the seed source: %w", err)
	}
	s.weights.Add(s.Tier, b)
	if s.hasSeedSource && s.drawn == n {
		return senders.CheckNotPad("the source of the seed", b)
	}
	return nil
}

// drawUniform is for what a weak source is not good enough for.
func (s *seedSource) drawUniform(b []byte) error {
	if s.leakBits > 0 {
		rand.Read(b) // which never fails
		return nil
	}
	s.wanted += len(b)
	return s.draw(b)
}

// drawConfirmation returns a confirmation of so many bits that lacks only its tag.
func (s *seedSource) drawConfirmation(bits int) (Confirmation, error) {
	var points [32]byte
	err := s.drawUniform(points[:])
	return Confirmation{Bits: bits, U: [16]byte(points[:16]), V: [16]byte(points[16:])}, err
}

// drawCodeSeed returns one for a [Correction].
func (s *seedSource) drawCodeSeed() (uint64, error) {
	var seed [8]byte
	err := s.drawUniform(seed[:])
	return binary.BigEndian.Uint64(seed[:]), err
}

// sample draws a piece of a seed of so many bits. It is called for each piece in order, with the byte at which
// that starts.
func (s *seedSource) sample(f Family, piece []byte, at, bits int) error {
	isSeed := f.kind().IsSeed
	if isSeed == nil {
		return s.drawString(piece, bits-8*at)
	}
	if at == 0 {
		if err := s.drawWhole(bits, isSeed); err != nil {
			return err
		}
	}
	copy(piece, s.whole[at:])
	return nil
}

func (s *seedSource) drawString(b []byte, bits int) error {
	err := s.draw(b)
	bitstring.Truncate(b, bits)
	return err
}

// drawWhole draws strings until one is a seed.
func (s *seedSource) drawWhole(bits int, isSeed func(*bitstring.Packed) bool) error {
	const tries = 200 // a uniform source needs more with probability below 2^-135
	s.whole = make([]byte, bitstring.Bytes(bits))
	for range tries {
		if err := s.drawString(s.whole, bits); err != nil {
			return err
		}
		if isSeed(&bitstring.Packed{Tier: s.Tier, Len: bits, Data: s.whole}) {
			return nil
		}
	}
	return errNotUniform
}

// stretchedBits is the length from which a seed is worth a cipher of its own.
const stretchedBits = 1 << 19

// drawing runs f, which draws a seed, and checks all that was drawn. Unless the caller gave a source, a long seed
// comes from a cipher under a key from the system.
func (s *seedSource) drawing(bits int, f func() error) error {
	if !s.hasSeedSource && bits >= stretchedBits && keystream.IsAvailable {
		key := new(keystream.Key)
		defer clear(key[:])
		if err := cmp.Or(s.draw(key[:]), s.check()); err != nil {
			return err
		}
		system, stream := s.seedSource, keystream.New(key)
		defer stream.Clear()
		defer func() { s.seedSource = system }()
		s.seedSource = stream
	}
	if err := f(); err != nil {
		return err
	}
	return s.check()
}

// drawSeed fills seed with a member of a family.
func (s *seedSource) drawSeed(seed []byte, f Family, bits int) error {
	return s.drawing(bits, func() error { return s.sample(f, seed, 0, bits) })
}

// writeSeed is drawSeed for a seed that need not fit in memory.
func (s *seedSource) writeSeed(ctx context.Context, w *seedfile.Writer, f Family, bits int) error {
	sample := func(piece []byte, at int) error { return s.sample(f, piece, at, bits) }
	return s.drawing(bits, func() error {
		return w.Copy(new(work.New(ctx, s.Progress)), bitstring.Bytes(bits), false, sample)
	})
}

var errNotUniform = diag.Advise(
	diag.Invalid("the seed source is not uniform: its bits are too regular, and it must give raw random bytes"),
	"If it is a weak source, state all that it lacks with %s.", diag.SeedLeak)

func (s *seedSource) check() error {
	if bits := 8 * int64(s.drawn); bits != s.testBits {
		minEntropy := bits
		if s.leakBits > 0 {
			minEntropy -= int64(s.leakBits) + 7 // the unused bits of the last byte are not spoken for
		}
		s.test, s.testBits = plausible.NewTest(bits, minEntropy, streamMargin), bits
	}
	if s.drawn > 0 && !s.test.Passes(&s.weights) {
		return errNotUniform
	}
	return nil
}

// DrawSeed returns a random seed for [NewHasher]. See [WithSeedSource].
func (f Family) DrawSeed(keyBits, outBits int, opts ...Option) ([]byte, error) {
	r, err := f.seedReader(keyBits, outBits, opts)
	if err != nil {
		return nil, err
	}
	if err := r.next(); err != nil {
		return nil, err
	}
	return r.seed, nil
}

// Seeds returns an endless reader of seeds from [Family.DrawSeed], one after another. It draws none
// before it is asked for it.
func (f Family) Seeds(keyBits, outBits int, opts ...Option) (io.Reader, error) {
	r, err := f.seedReader(keyBits, outBits, opts)
	if err != nil {
		return nil, err
	}
	return r, nil
}

// Seeds is [Family.Seeds] for this plan's family and lengths. It allows for the plan's [SeedLeak] when it
// checks the source.
func (p *Plan) Seeds(opts ...Option) (io.Reader, error) {
	b := p.Budget()
	r, err := b.Family.seedReader(b.KeyBits, b.OutputBits, opts)
	if err != nil {
		return nil, err
	}
	r.source.leakBits = b.SeedLeakBits
	return r, nil
}

type seedReader struct {
	source       seedSource
	family       Family
	bits         int
	seed, unread []byte
}

func (f Family) seedReader(keyBits, outBits int, opts []Option) (*seedReader, error) {
	o, err := newOptions(opts)
	if err != nil {
		return nil, err
	}
	bits, err := f.SeedBits(keyBits, outBits)
	if err != nil {
		return nil, err
	}
	if err := o.Allow(int64(bitstring.Bytes(bits))); err != nil {
		return nil, err
	}
	seed := make([]byte, bitstring.Bytes(bits))
	return &seedReader{source: seedSource{options: o}, family: f, bits: bits, seed: seed}, nil
}

func (r *seedReader) next() error {
	r.source.drawn, r.source.weights = 0, plausible.Weights{}
	return r.source.drawSeed(r.seed, r.family, r.bits)
}

func (r *seedReader) Read(b []byte) (n int, err error) {
	if len(r.seed) == 0 {
		return 0, io.EOF
	}
	for n < len(b) {
		if len(r.unread) == 0 {
			if err := r.next(); err != nil {
				return n, err
			}
			r.unread = r.seed
		}
		copied := copy(b[n:], r.unread)
		n, r.unread = n+copied, r.unread[copied:]
	}
	return n, nil
}
