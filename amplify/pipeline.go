package amplify

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"sync/atomic"

	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/plausible"
	"github.com/privamp/privamp/internal/system/memory"
)

// A batch is some blocks of a stream, with their seeds and outputs. Each starts on a byte.
type batch struct {
	blocks            int
	keys, seeds, outs []byte
}

// A pipeline hashes batches side by side, and writes them in order. Each batch has a goroutine of its
// own, so none is left over if a stream is dropped.
type pipeline struct {
	ctx         context.Context
	dst         io.Writer
	budget      Budget
	tier        kernel.Tier
	seedTest    *plausible.Test
	slotBytes   int // a block, and zeros up to a whole vector
	batchBlocks int
	batches     []*batch
	free        chan *batch
	hashers     chan *Hasher
	last        chan struct{} // closed when the latest batch has been written
	err         atomic.Pointer[error]

	// These belong to the batch whose turn it is to write.
	joined  []byte // outputs that are not whole bytes; between batches, the first byte holds what is left over
	written int64  // blocks
}

func newPipeline(ctx context.Context, dst io.Writer, b Budget, seed []byte, fresh bool, o options) (*pipeline, error) {
	const batchBytes = 256 << 10
	p := &pipeline{ctx: ctx, dst: dst, budget: b, slotBytes: (bitstring.Bytes(b.KeyBits) + 63) &^ 63, last: make(chan struct{})}
	close(p.last)
	p.tier, p.seedTest = o.tier, plausible.NewTest(int64(b.SeedBits), int64(b.SeedBits), streamMargin)
	seedBytes, outBytes := 0, bitstring.Bytes(b.OutputBits)
	if fresh {
		seedBytes = bitstring.Bytes(b.SeedBits)
	}
	p.batchBlocks = max(1, batchBytes/(p.slotBytes+seedBytes))

	// Long blocks take turns, and each uses all the threads.
	workers := 1
	if o.progress = nil; b.SeedBits <= 1<<24 && b.KeyBits <= 1<<24 {
		workers, o.threads = o.threads, 1
	}
	buffers := int64(p.batchBlocks) * (int64(workers+2)*int64(p.slotBytes+seedBytes+outBytes) + int64(outBytes))
	if err := (shape{}).allow(buffers); err != nil {
		return nil, err
	}
	if o.maxMemory > 0 {
		o.maxMemory = max(1, (o.maxMemory-buffers)/int64(workers))
	}
	p.hashers, p.free = make(chan *Hasher, workers), make(chan *batch, workers+2)
	for range workers {
		h, err := newKeptHasher(b.Family, b.KeyBits, b.OutputBits, o)
		if e, ok := errors.AsType[*MemoryError](err); ok {
			err = &MemoryError{buffers + int64(workers)*e.NeededBytes}
		} else if err == nil && !fresh {
			err = p.reseed(h, seed)
		}
		if err != nil {
			return nil, err
		}
		p.hashers <- h
	}
	for range cap(p.free) {
		next := &batch{0, memory.Bytes(p.batchBlocks * p.slotBytes), make([]byte, p.batchBlocks*seedBytes), memory.Bytes(p.batchBlocks * outBytes)}
		p.batches = append(p.batches, next)
		p.free <- next
	}
	if b.OutputBits%8 != 0 {
		p.joined = make([]byte, p.batchBlocks*outBytes+1)
	}
	return p, nil
}

// reseed refuses a seed that is plainly not random, since the stream's totals rest on that.
func (p *pipeline) reseed(h *Hasher, seed []byte) error {
	if err := h.Reseed(seed); err != nil || len(seed) == 0 {
		return err
	}
	var weights plausible.Weights
	last := []byte{seed[len(seed)-1]}
	bitstring.Truncate(last, p.budget.SeedBits-8*(len(seed)-1))
	weights.Add(p.tier, seed[:len(seed)-1])
	if weights.Add(p.tier, last); !p.seedTest.Passes(&weights) {
		return errorf(ErrInvalid, "the seed is not random: its bits are too unevenly set, so the output would not be secret")
	}
	return nil
}

func (p *pipeline) slot(b *batch, i int) []byte { return b.keys[i*p.slotBytes:][:p.slotBytes] }

func (p *pipeline) start(b *batch) {
	before, done := p.last, make(chan struct{})
	p.last = done
	go func() {
		defer close(done)
		hashed, err := p.hash(b)
		if <-before; p.failure() == nil {
			if err = cmp.Or(p.write(b, hashed), err); err != nil {
				p.err.Store(&err)
			}
		}
		b.blocks = 0
		p.free <- b
	}()
}

func (p *pipeline) hash(b *batch) (hashed int, err error) {
	h := <-p.hashers
	defer func() { p.hashers <- h }()
	keyBytes, outBytes, seedBytes := bitstring.Bytes(p.budget.KeyBits), bitstring.Bytes(p.budget.OutputBits), len(b.seeds)/p.batchBlocks
	for i := range b.blocks {
		if seedBytes > 0 {
			if err := p.reseed(h, b.seeds[i*seedBytes:][:seedBytes]); err != nil {
				return i, err
			}
		}
		if err := h.HashContext(p.ctx, b.outs[i*outBytes:][:outBytes], p.slot(b, i)[:keyBytes]); err != nil {
			return i, err
		}
	}
	return b.blocks, nil
}

func (p *pipeline) write(b *batch, blocks int) error {
	m := p.budget.OutputBits
	out := b.outs[:blocks*bitstring.Bytes(m)]
	if m%8 != 0 {
		at := int(p.written * int64(m) % 8)
		for output := range slices.Chunk(out, bitstring.Bytes(m)) {
			bitstring.Append(p.joined, at, output, 0, m)
			at += m
		}
		out = p.joined[:at/8]
		defer func() { p.joined[0] = p.joined[at/8] }()
	}
	if len(out) > 0 {
		if _, err := p.dst.Write(out); err != nil {
			return err
		}
	}
	p.written += int64(blocks)
	return nil
}

func (p *pipeline) failure() error {
	if err := p.err.Load(); err != nil {
		return *err
	}
	return nil
}

func (p *pipeline) wait() { <-p.last }

func (p *pipeline) clear() {
	for _, b := range p.batches {
		clear(b.keys)
		clear(b.outs)
	}
	clear(p.joined)
}
