package amplify

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/plausible"
)

// A seedSource draws public randomness, and gives it the same check of plausibility as a key. A
// seed of zeros would make the pad a copy of part of the key.
type seedSource struct {
	options
	wanted, drawn int // bytes
	weights       plausible.Weights
	test          *plausible.Test // for so many bits, since seeds come by the million in a stream
	testBits      int64
}

func (s *seedSource) draw(b []byte) error {
	n, err := io.ReadFull(s.seedSource, b)
	s.drawn += n
	if ended(err) {
		return errorf(ErrInvalid, "the seed source ended after %d bytes, and %d are needed", s.drawn, max(s.wanted, s.drawn+len(b)-n))
	} else if err != nil {
		return fmt.Errorf("reading the seed source: %w", err)
	}
	s.weights.Add(s.tier, b)
	return nil
}

// drawSeed fills seed with a member of a family, by rejection if not every string is one.
func (s *seedSource) drawSeed(seed []byte, f Family, bits int) error {
	const tries = 200 // at worst 5 strings in 8 are rejected, so a uniform source never needs them all
	for range tries {
		if err := s.draw(seed); err != nil {
			return err
		}
		bitstring.Truncate(seed, bits)
		if f != Prime {
			return s.check()
		}
		if aFits, bFits, _ := primeSeedRange(&bitstring.Packed{Tier: s.tier, Len: bits, Data: seed}); aFits && bFits {
			return s.check()
		}
	}
	return errNotUniform
}

// writeSeed is drawSeed for a seed that need not fit in memory.
func (s *seedSource) writeSeed(ctx context.Context, w *seedWriter, f Family, bits int) error {
	if f == Prime { // short, and it has to be seen whole
		seed := make([]byte, bitstring.Bytes(bits))
		err := s.drawSeed(seed, f, bits)
		w.write(seed)
		return cmp.Or(err, w.err)
	}
	err := w.copy(ctx, bitstring.Bytes(bits), s.options, func(piece []byte, at int) error {
		err := s.draw(piece)
		bitstring.Truncate(piece, max(0, bits-8*at))
		return err
	})
	if err != nil {
		return err
	}
	return s.check()
}

var errNotUniform = errorf(ErrInvalid, "the seed source is not uniform: its bits are too unevenly set, and it must give raw random bytes")

func (s *seedSource) check() error {
	if bits := 8 * int64(s.drawn); bits != s.testBits {
		s.test, s.testBits = plausible.NewTest(bits, bits, streamMargin), bits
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
	if err := (shape{options: o}).allow(int64(bitstring.Bytes(bits))); err != nil {
		return nil, err
	}
	return &seedReader{source: seedSource{options: o}, family: f, bits: bits, seed: make([]byte, bitstring.Bytes(bits))}, nil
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
