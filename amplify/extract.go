package amplify

import (
	"bytes"
	"context"
	"io"
	"math"

	"github.com/privamp/privamp/amplify/internal/family"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/seedfile"
	"github.com/privamp/privamp/internal/system/memory"
)

// Extract is the first party's step. It draws a seed, and returns the secret pad and the public
// seed, which goes to the second party. key has ⌈bits/8⌉ raw bytes. The pad passes the self-check
// of [Family.HashTo] before it is returned.
//
// The key is spent: a further extraction from it must count this one with [SpentBits]. Package party
// does that, and reads keys that are saved as text.
func (p *Plan) Extract(ctx context.Context, key []byte, opts ...Option) (pad []byte, seed *Seed, err error) {
	pad, err = p.inMemory(key, func(pad io.Writer) error {
		file := new(make(memory.Slice, 0, seedfile.Room(p.budget.SeedBits, p.budget.SyndromeBits, false)))
		seed, err = p.ExtractTo(ctx, pad, file, bytes.NewReader(key), opts...)
		return err
	})
	return pad, seed, err
}

// ExtractTo is [Plan.Extract] for a key, a pad and a seed file that need not fit in memory. It reads
// the key more than once. After an error, discard what it wrote.
func (p *Plan) ExtractTo(
	ctx context.Context, pad io.Writer, seedFile SeedFile, key io.ReaderAt, opts ...Option,
) (*Seed, error) {
	o, err := newOptions(opts)
	if err != nil {
		return nil, err
	}
	if err := p.checkPad(); err != nil {
		return nil, err
	}
	b, correction := p.budget, p.request.correction
	h, err := b.Family.kind().NewOneShot(b.size(), o.holding(correction.writeBytes(b.KeyBits)).during(0.4, 1).Config)
	if err != nil {
		return nil, err
	}
	source := &seedSource{options: o.during(0.1, 0.3), wanted: bitstring.Bytes(b.SeedBits), leakBits: b.SeedLeakBits}
	c, err := source.drawConfirmation(b.ConfirmBits)
	if err != nil {
		return nil, err
	}
	if b.SyndromeBits > 0 {
		correction.Seed, err = source.drawCodeSeed()
		if err != nil {
			return nil, err
		}
	}
	c.Tag, err = p.scanKey(ctx, key, c, o.during(0, 0.1))
	if err != nil {
		return nil, err
	}

	checksumThreads := o.Threads
	if o.MaxMemory > 0 { // a thread of its own would hold its buffers during the hash
		checksumThreads = 1
	}
	file, w := seedfile.Create(seedFile, b.header(c, correction), checksumThreads)
	defer w.Close()
	seed := &Seed{*file}
	if err := source.writeSeed(ctx, w, b.Family, b.SeedBits); err != nil {
		return nil, err
	}
	if b.SyndromeBits > 0 {
		if err := correction.writeSyndrome(ctx, w, key, b.KeyBits, o.during(0.3, 0.4)); err != nil {
			return nil, err
		}
	}
	err = w.CatchUp(ctx, func() error {
		if err := seed.checkRandom(ctx, o, b.SeedLeakBits, errNotUniform); err != nil {
			return err
		}
		return h.Hash(ctx, pad, key, seed.Raw())
	})
	if err != nil {
		return nil, err
	}
	if err := seed.authenticate(o); err != nil { // last, since a tag spends pad
		return nil, err
	}
	if err := w.Finish(&seed.file); err != nil {
		return nil, err
	}
	return seed, nil
}

// authenticate gets the tag of [WithAuthTag], if that is given.
func (s *Seed) authenticate(o options) error {
	if o.authTag == nil {
		return nil
	}
	body, _ := s.AuthTag()
	tag, err := o.authTag(body)
	if err != nil {
		return err
	}
	if len(tag) > math.MaxUint16 {
		return diag.Invalid("the authentication tag has %d bytes, and the limit is %d", len(tag), math.MaxUint16)
	}
	s.file.AuthTag = tag
	return nil
}

func (p *Plan) checkPad() error {
	if p == nil || p.budget.OutputBits == 0 {
		return diag.Invalid("the Plan was not made by NewPlan")
	}
	if p.limit.NoOutput != nil {
		return p.limit.NoOutput
	}
	if m := p.budget.OutputBits; m%8 != 0 {
		return diag.Invalid("a pad is whole bytes, since a zero-filled last byte is not secret, "+
			"and %d bits is not a multiple of 8", m)
	}
	return nil
}

// inMemory runs one party's step on a key in memory, and returns the pad that it wrote.
func (p *Plan) inMemory(key []byte, step func(pad io.Writer) error) ([]byte, error) {
	if err := p.checkPad(); err != nil {
		return nil, err
	}
	if err := family.CheckLength("key", key, p.budget.KeyBits); err != nil {
		return nil, err
	}
	pad := make(memory.Slice, 0, p.budget.OutputBits/8)
	if err := step(&pad); err != nil {
		clear(pad)
		return nil, err
	}
	return pad, nil
}
