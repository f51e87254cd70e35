package amplify

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"math"

	"github.com/privamp/privamp/amplify/internal/bound"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/plausible"
)

// NewStreamPlan is [NewPlan] for each block of a stream. Nothing is confirmed, and the output may have
// any number of bits. Each block must have the stated entropy given all the blocks before it.
func NewStreamPlan(blockBits int, entropy Entropy, opts ...PlanOption) (*Plan, error) {
	r := newRequest(entropy, opts)
	if r.hasConfirm && r.confirmBits != 0 {
		return nil, diag.Invalid("a stream has no key confirmation")
	}
	if r.family == trevisanNumber {
		return nil, diag.Invalid("a stream needs a 2-universal family, and %v is not one", r.family)
	}
	r.confirmBits, r.isStream = 0, true
	return r.plan(blockBits)
}

// A Stream cuts what is written to it into blocks, hashes them on all threads, and writes the outputs
// in order. Blocks and outputs are joined bit by bit. Use it on one goroutine at a time.
//
// Each Write starts on all the whole blocks that it has, and their output follows without a further
// call, from another goroutine. A block that is not plausible, or repeats the one before, ends the stream with
// [ErrImplausibleKey], after the output of those before it. Always call [Stream.Close].
type Stream struct {
	budget    Budget
	tier      kernel.Tier
	seeds     io.Reader         // nil if one seed serves all blocks
	seedStart *io.SectionReader // of the first seed, or nil while a fresh one is yet to be read
	monitor   *monitor
	startUp   *startUp         // nil unless input is being held for the health tests
	seedGuard *plausible.Start // nil once the start has passed
	line      *pipeline
	batch     *batch
	filled    int   // bits of the block after the batch's whole ones
	blocks    int64 // that have passed the check
	err       error
}

// NewStream returns the stream in which one seed, as for [NewHasher], serves every block. That is sound
// if no block depends on the seed.
func (p *Plan) NewStream(ctx context.Context, dst io.Writer, seed []byte, opts ...Option) (*Stream, error) {
	return p.newStream(ctx, dst, seed, nil, opts)
}

// NewFreshStream returns the stream that reads a new seed for each block from seeds. Each takes whole
// bytes, as for [NewHasher]. [Family.Seeds] draws them.
func (p *Plan) NewFreshStream(ctx context.Context, dst io.Writer, seeds io.Reader, opts ...Option) (*Stream, error) {
	if seeds == nil {
		return nil, diag.Invalid("the reader of seeds is nil")
	}
	return p.newStream(ctx, dst, nil, seeds, opts)
}

func (p *Plan) newStream(
	ctx context.Context, dst io.Writer, seed []byte, seeds io.Reader, opts []Option,
) (*Stream, error) {
	o, err := newOptions(opts)
	if err != nil {
		return nil, err
	}
	if p == nil || p.budget.OutputBits == 0 || dst == nil {
		return nil, diag.Invalid("the Plan was not made by NewStreamPlan, or the output is nil")
	}
	if p.limit.NoOutput != nil {
		return nil, p.limit.NoOutput
	}
	b := p.budget
	line, err := newPipeline(ctx, dst, b, seed, seeds != nil, o)
	if err != nil {
		return nil, err
	}
	if seeds == nil {
		ok, err := looksRandom(ctx, bytes.NewReader(seed), b.SeedBits, b.SeedLeakBits, o)
		if !ok {
			return nil, cmp.Or(err, errStreamSeed)
		}
	}
	s := &Stream{budget: b, tier: o.Tier, seeds: seeds, monitor: p.newMonitor(ctx, o), line: line, batch: <-line.free}
	if tests := s.monitor.health; tests != nil {
		s.startUp = &startUp{tests: *tests, held: make([]byte, 0, tests.StartBytes())}
	}
	s.seedGuard = new(plausible.Start)
	if seeds == nil {
		s.seedStart = bitstring.Section(bytes.Clone(seed[:min(len(seed), guardedSeedBytes)]))
	}
	return s, nil
}

// Write takes more of the key. It takes none of a write which shows that the first seed was cut from the first
// 64 KiB of input, or from that write. The error is then an [ErrInvalid]; discard any earlier output.
func (s *Stream) Write(key []byte) (int, error) {
	if err := s.guard(key); err != nil {
		return 0, err
	}
	const piece = 1 << 26 // so that its bits can be counted in an int
	for at := s.start(key); at < len(key) && s.err == nil; at += piece {
		s.take(key[at:min(len(key), at+piece)])
	}
	s.dispatch()
	if s.err != nil {
		return 0, s.err
	}
	return len(key), nil
}

func (s *Stream) take(key []byte) {
	blockBits, slotBytes := s.budget.KeyBits, s.line.slotBytes
	for at := 0; at < 8*len(key) && s.err == nil; {
		b := s.batch
		slots := b.keys[b.blocks*slotBytes:]
		whole := min((8*len(key)-at)/blockBits, s.line.batchBlocks-b.blocks)
		if s.filled == 0 && whole > 0 {
			bitstring.Split(s.tier, slots, slotBytes, key, at, blockBits, whole)
			at += whole * blockBits
			b.blocks += whole
		} else {
			n := min(8*len(key)-at, blockBits-s.filled)
			bitstring.Append(slots, s.filled, key, at, n)
			at += n
			b.blocks += (s.filled + n) / blockBits
			s.filled = (s.filled + n) % blockBits
		}
		if b.blocks == s.line.batchBlocks {
			s.dispatch()
		}
	}
}

// dispatch checks the whole blocks and sends them off, and moves an unfinished one to the next batch.
func (s *Stream) dispatch() {
	b := s.batch
	if b == nil || b.blocks == 0 {
		return
	}
	for i := 0; i < b.blocks; i++ {
		s.err = s.monitor.check(s.line.slot(b, i), s.blocks+1)
		if s.err != nil {
			b.blocks, s.filled = i, 0
			break
		}
		s.blocks++
	}
	next := <-s.line.free // only now, since it may hold the block before the first of these
	if s.filled > 0 {
		copy(s.line.slot(next, 0), s.line.slot(b, b.blocks))
	}
	if s.seeds != nil {
		s.readSeeds(b)
	}
	s.batch = next
	s.line.start(b)
	s.err = cmp.Or(s.line.failure(), s.err)
}

// readSeeds gives each block of a batch its seed, and drops the blocks for which there is none.
func (s *Stream) readSeeds(b *batch) {
	seedBytes := bitstring.Bytes(s.budget.SeedBits)
	n, err := io.ReadFull(s.seeds, b.seeds[:b.blocks*seedBytes])
	if err == nil {
		return
	}
	seeded := n / seedBytes
	s.blocks -= int64(b.blocks - seeded)
	b.blocks = seeded
	s.err = err
	if bitstring.Ended(err) {
		s.err = diag.Invalid("the seeds ran out after %d blocks", s.blocks)
	}
}

// Flush waits until the output of every whole block so far has been written, but for a part of a byte.
func (s *Stream) Flush() error {
	s.line.wait()
	s.err = cmp.Or(s.line.failure(), s.err)
	if s.err == nil {
		s.monitor.checkUniform(0, s.blocks)
	}
	return s.err
}

// Totals returns the account so far, as if the stream were closed now.
func (s *Stream) Totals() StreamTotals {
	s.line.wait()
	blocks := s.line.written
	bits := blocks * int64(s.budget.OutputBits)
	times := bound.Log2(float64(max(1, blocks)), bound.Above)
	return StreamTotals{
		Blocks:            blocks,
		WrittenBits:       bits &^ 7,
		DroppedKeyBits:    s.filled,
		DroppedOutputBits: int(bits & 7),
		Log2Epsilon:       math.Min(0, s.budget.Log2Epsilon+times),
		Log2Information:   s.budget.Log2Information + times,
	}
}

var errClosed = diag.Invalid("the stream is closed")

// Close flushes the stream, and clears its memory. A last partial block and a last partial byte of
// output are dropped, never padded.
func (s *Stream) Close() error {
	err := s.Flush()
	if s.batch != nil {
		s.line.clear()
		s.endGuard()
		s.monitor.clear()
		err = cmp.Or(err, s.endStartUp())
		s.batch, s.err = nil, cmp.Or(err, errClosed)
	}
	if errors.Is(err, errClosed) {
		return nil
	}
	return err
}
