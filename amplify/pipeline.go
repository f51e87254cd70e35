package amplify

import (
	"cmp"
	"context"
	"errors"
	"io"
	"sync/atomic"

	"github.com/privamp/privamp/amplify/internal/family"
	"github.com/privamp/privamp/internal/diag"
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
	hashers     chan *family.Hasher
	last        chan struct{} // closed when the latest batch has been written
	err         atomic.Pointer[error]

	// These belong to the batch whose turn it is to write.
	joined  []byte // outputs that are not whole bytes; between batches, the first byte holds what is left over
	written int64  // blocks
}

func newPipeline(ctx context.Context, dst io.Writer, b Budget, seed []byte, fresh bool, o options) (*pipeline, error) {
	const batchBytes = 256 << 10
	p := &pipeline{
		ctx:       ctx,
		dst:       dst,
		budget:    b,
		tier:      o.Tier,
		seedTest:  plausible.NewTest(int64(b.SeedBits), int64(b.SeedBits-b.SeedLeakBits), streamMargin),
		slotBytes: (bitstring.Bytes(b.KeyBits) + 63) &^ 63,
		last:      make(chan struct{}),
	}
	close(p.last)
	seedBytes, outBytes := 0, bitstring.Bytes(b.OutputBits)
	if fresh {
		seedBytes = bitstring.Bytes(b.SeedBits)
	}
	p.batchBlocks = max(1, batchBytes/(p.slotBytes+seedBytes))

	// Short blocks are hashed side by side. Long ones take turns, and each uses all the threads.
	const maxBitsPerWorker = 1 << 24
	workers := 1
	if max(b.SeedBits, b.KeyBits) <= maxBitsPerWorker {
		workers, o.Threads = o.Threads, 1
	}
	batches := workers + 2 // one is being filled, and one written
	blockBytes := int64(p.slotBytes + seedBytes + outBytes)
	buffers := int64(p.batchBlocks) * (int64(batches)*blockBytes + int64(outBytes))
	if err := (family.Config{NoMemory: o.NoMemory}).Allow(buffers); err != nil {
		return nil, err
	}

	o.Progress = nil
	if o.MaxMemory > 0 {
		o.MaxMemory = max(1, (o.MaxMemory-buffers)/int64(workers))
	}
	p.hashers = make(chan *family.Hasher, workers)
	for range workers {
		h, err := b.Family.kind().NewHasher(b.size(), o.Config)
		if e, ok := errors.AsType[*MemoryError](err); ok {
			return nil, &MemoryError{buffers + int64(workers)*e.NeededBytes}
		}
		if err == nil && !fresh {
			err = p.reseed(h, seed)
		}
		if err != nil {
			return nil, err
		}
		p.hashers <- h
	}
	p.allocate(batches, seedBytes, outBytes)
	return p, nil
}

// allocate makes the batches, given the bytes of seed and of output for each block.
func (p *pipeline) allocate(batches, seedBytes, outBytes int) {
	p.free = make(chan *batch, batches)
	for range batches {
		b := &batch{
			keys:  memory.Bytes(p.batchBlocks*p.slotBytes + plausible.Slack),
			seeds: make([]byte, p.batchBlocks*seedBytes),
			outs:  memory.Bytes(p.batchBlocks * outBytes),
		}
		p.batches = append(p.batches, b)
		p.free <- b
	}
	if p.budget.OutputBits%8 != 0 {
		p.joined = make([]byte, p.batchBlocks*outBytes+1)
	}
}

var errStreamSeed = diag.Invalid(
	"the seed is not random: its bits are too regular, so the output would not be secret")

// reseed refuses a seed that is plainly not random, since the stream's totals rest on that.
func (p *pipeline) reseed(h *family.Hasher, seed []byte) error {
	if err := h.Reseed(seed); err != nil || len(seed) == 0 {
		return err
	}
	var weights plausible.Weights
	last := []byte{seed[len(seed)-1]}
	bitstring.Truncate(last, p.budget.SeedBits-8*(len(seed)-1))
	weights.Add(p.tier, seed[:len(seed)-1])
	weights.Add(p.tier, last)
	if !p.seedTest.Passes(&weights) {
		return errStreamSeed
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
		<-before
		if p.failure() == nil {
			if err := cmp.Or(p.write(b, hashed), err); err != nil {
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
	keyBytes := bitstring.Bytes(p.budget.KeyBits)
	outBytes := bitstring.Bytes(p.budget.OutputBits)
	seedBytes := len(b.seeds) / p.batchBlocks
	for i := range b.blocks {
		if seedBytes > 0 {
			if err := p.reseed(h, b.seeds[i*seedBytes:][:seedBytes]); err != nil {
				return i, err
			}
		}
		if h.Shortcut != nil && p.ctx.Err() == nil {
			// Given the rest of the batch, it moves whole vectors. Of the stray bits that it leaves after
			// an output, the next output replaces the whole bytes, and Join drops the others.
			h.Shortcut(b.outs[i*outBytes:], b.keys[i*p.slotBytes:])
			continue
		}
		if err := h.Hash(p.ctx, b.outs[i*outBytes:][:outBytes], p.slot(b, i)[:keyBytes]); err != nil {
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
		bitstring.Join(p.tier, p.joined, at, out, m, blocks)
		at += blocks * m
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
