// Package trevisan computes Trevisan's extractor, with the polynomial one-bit extractor.
//
// The key is filled up with zeros and cut into chunks c_1 … c_s of l bits. Row i of the design picks 2l bits
// of the seed, which are α and β in GF(2^l). In a chunk, α and β, the first bit is the highest coefficient.
// Output bit i is the parity of
//
//	β AND Σ c_j·α^(s-j).
//
// The sum is found block by block. With the powers 1, α, … α^(B-1) stored, a block of B chunks is an inner
// product with no reduction, and Horner's rule in α^B joins the blocks. The key goes through in pieces that
// stay in the cache while every output bit visits them. Time and addresses do not depend on the key.
package trevisan

import (
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/engine/poly"
	"github.com/privamp/privamp/internal/system/memory"
	"github.com/privamp/privamp/internal/system/work"
)

// groupBits is the number of output bits in a task.
const groupBits = 8

// An Extractor owns the memory for one shape. Its calls must not overlap.
type Extractor struct {
	shape         Shape
	design        design
	ring          *ring
	block, blocks int // see [Shape.cut]

	alphas, betas, sums []uint64 // an element for each output bit
	bits                []uint64 // the current piece of the key, reversed
	piece               []uint64 // its chunks: the planes of block 0, then those of block 1, …
	workers             []*worker
}

// New returns an extractor for a shape that has passed [Shape.SeedBits].
func New(tier kernel.Tier, threads int, s Shape) *Extractor {
	e := &Extractor{shape: s, design: newDesign(s), ring: newRing(tier, s.FieldBits)}
	e.block, e.blocks = s.cut()
	e.alphas = memory.Words(s.OutBits * s.words())
	e.betas = memory.Words(s.OutBits * s.words())
	e.sums = memory.Words(s.OutBits * s.words())
	e.bits = memory.Words(bitstring.Words(e.blocks * e.block * s.FieldBits))
	e.piece = memory.Words(e.blocks * e.block * s.planes())
	for range min(threads, e.groups()) {
		e.workers = append(e.workers, newWorker(e.ring, e.block, s.FieldBits))
	}
	return e
}

func (e *Extractor) groups() int { return (e.shape.OutBits + groupBits - 1) / groupBits }

// element returns that of output bit i.
func (e *Extractor) element(all []uint64, i int) []uint64 { return all[i*e.ring.words:][:e.ring.words] }

// eachBit is the step that calls f for each output bit.
func (e *Extractor) eachBit(job *work.Job, weight float64, f func(w *worker, i int)) {
	job.Each(e.groups(), weight, func(thread, group int) error {
		for i := group * groupBits; i < min(e.shape.OutBits, (group+1)*groupBits); i++ {
			f(e.workers[thread], i)
		}
		return nil
	})
}

// Prepare takes each output bit's α and β from the seed. It reports no progress.
func (e *Extractor) Prepare(job *work.Job, seed bitstring.Source) {
	job.Start(len(e.workers), 1)
	words := make([]uint64, bitstring.Words(int(e.design.seedBits())))
	job.Record(0, seed.Read(words, 0))
	gather := func(element []uint64, positions []int) {
		clear(element)
		for k, at := range positions {
			power := uint(len(positions) - 1 - k)
			element[power/64] |= words[uint(at)/64] >> (at & 63) & 1 << (power % 64)
		}
	}
	l := e.shape.FieldBits
	e.eachBit(job, 0, func(w *worker, i int) {
		e.design.row(i, w.positions)
		gather(e.element(e.alphas, i), w.positions[:l])
		gather(e.element(e.betas, i), w.positions[l:])
	})
}

// Apply writes the output for the key x to y. Past its length, x must be zero.
func (e *Extractor) Apply(job *work.Job, y bitstring.Sink, x bitstring.Source) {
	defer e.clear()
	// Backwards, chunk k is the coefficient of α^k, and its first bit is the lowest.
	backwards := &bitstring.Reversed{Tier: e.ring.tier, Of: x, End: e.shape.chunks() * e.shape.FieldBits}
	blocks := (e.shape.chunks() + e.block - 1) / e.block
	job.Start(len(e.workers), float64(blocks))
	for end := blocks; end > 0 && job.Err() == nil; end -= e.blocks {
		count := min(end, e.blocks)
		job.Record(0, e.load(backwards, end-count, count))
		piece := e.piece[:count*e.block*e.ring.planes()]
		e.eachBit(job, float64(count), func(w *worker, i int) {
			w.evaluate(e.element(e.sums, i), e.element(e.alphas, i), piece)
		})
	}

	out := make([]uint64, bitstring.Words(e.shape.OutBits))
	defer clear(out)
	wide := make(poly.Words, 2*e.ring.words)
	defer clear(wide)
	for i := 0; i < e.shape.OutBits && job.Err() == nil; i++ {
		copy(wide, e.element(e.sums, i))
		out[i/64] |= e.ring.tier.DotWords(e.ring.toField(wide), e.element(e.betas, i)) << (i % 64)
	}
	if job.Err() == nil {
		job.Record(0, bitstring.WriteAll(y, out, 0))
	}
}

// load makes count blocks from the first on the current piece.
func (e *Extractor) load(backwards bitstring.Source, first, count int) error {
	l, planes := e.shape.FieldBits, e.ring.planes()
	if err := backwards.Read(e.bits, first*e.block*l); err != nil {
		return err
	}
	chunk := make(poly.Words, e.ring.words)
	defer clear(chunk)
	for b := range count {
		block := e.piece[b*planes*e.block:]
		for k := range e.block {
			bitstring.ShiftDown(chunk, e.bits, (b*e.block+k)*l)
			for plane, word := range chunk.Truncate(l) {
				block[plane*e.block+k] = word
			}
		}
		e.ring.addSums(block, e.block)
	}
	return nil
}

// clear zeroes all that depends on the key.
func (e *Extractor) clear() {
	clear(e.sums)
	clear(e.bits)
	clear(e.piece)
	for _, w := range e.workers {
		clear(w.memory)
	}
}
