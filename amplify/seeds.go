package amplify

import (
	"io"

	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/plausible"
)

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
