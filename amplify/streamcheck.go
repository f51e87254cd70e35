package amplify

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"fmt"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/health"
	"github.com/privamp/privamp/internal/plausible"
)

// streamMargin keeps the chance of a false alarm near 2^-64 over 2^40 blocks.
const streamMargin = plausible.Margin + 40

// Where bytes are only taken for samples, the code for those leaves out most short blocks, whose hash is too fast for
// it. Those that are left out are whole bytes together, so the samples stay in step.
const shortBlockBits, untriedBlocks = 1 << 13, 16

// A monitor checks each block of a stream against its stated entropy.
type monitor struct {
	ctx     context.Context
	budget  Budget
	test    *plausible.Test
	search  plausible.Search
	samples *plausible.SampleTest
	untried int           // blocks that the code for samples leaves out after each that it tries
	health  *health.Tests // or nil
	warn    func(Warning) // nil unless the blocks are taken for uniform, and nothing has disproved that

	weights   plausible.Weights // of the latest block
	ones      int64             // in all the blocks, since each may be too short to show a bias
	previous  []byte            // the latest block, which stays in its batch
	constant  int64             // blocks in a row that were all zeros or all ones
	repeated  int64             // blocks in a row that equalled the one before
	toSkip    int               // of the untried blocks
	shortfall float64           // of the latest blocks' codewords for samples, from their stated entropy
}

func (p *Plan) newMonitor(ctx context.Context, o options) *monitor {
	b := p.budget
	m := &monitor{
		ctx: ctx, budget: b, test: plausible.NewTest(int64(b.KeyBits), int64(b.MinEntropyBits), streamMargin),
		search: p.search(o.Tier, streamMargin), samples: p.sampleTest(o, 0),
	}
	if o.samples.Width == 0 && b.KeyBits < shortBlockBits {
		m.untried = untriedBlocks
	}
	if p.limit.AssumesUniform {
		m.warn = o.warn
	}
	if o.healthTests {
		width := cmp.Or(o.samples.Width, 8)
		m.health = new(health.New(width, float64(width)*float64(b.MinEntropyBits)/float64(b.KeyBits)))
	}
	return m
}

// check takes the next block, with zeros up to a whole vector, and its number from 1.
func (m *monitor) check(block []byte, number int64) error {
	if m.health != nil {
		if err := m.health.Add(block, m.budget.KeyBits); err != nil {
			return diag.Within(err, "in block %d", number)
		}
	}
	if err := m.checkWeights(block, number); err != nil {
		return err
	}
	if err := m.checkRepeat(block, number); err != nil {
		return err
	}
	if err := m.searchBlock(block, number); err != nil {
		return err
	}
	return m.checkSamples(block, number)
}

// checkWeights also counts constant blocks, since with short blocks the margin lets even those pass. A true
// source gives r of them in a row with probability at most 2^(r·(1-k)).
func (m *monitor) checkWeights(block []byte, number int64) error {
	m.weights = plausible.Weights{}
	m.weights.Add(m.search.Tier, block)
	ones, k := m.weights.Ones(), m.budget.MinEntropyBits
	m.ones += ones
	m.constant = (m.constant + 1) * (isZero(uint64(ones)) | isZero(uint64(ones)^uint64(m.budget.KeyBits)))
	if !m.test.Passes(&m.weights) || m.constant*int64(k-1) >= streamMargin {
		return diag.Errorf(ErrImplausibleKey, "block %d has its bits too unevenly set to have %d bits of min-entropy, "+
			"as from a dead source", number, k)
	}
	return nil
}

// checkRepeat refuses r repeats in a row, which a true source gives with probability at most 2^(-r·k).
func (m *monitor) checkRepeat(block []byte, number int64) error {
	if m.previous != nil {
		m.repeated = (m.repeated + 1) * isZero(difference(block, m.previous))
	}
	m.previous = block
	if k := m.budget.MinEntropyBits; m.repeated*int64(k) >= streamMargin {
		return diag.Errorf(ErrImplausibleKey, "block %d equals the one before it, and so cannot have %d bits of "+
			"min-entropy, as when a buffer is sent twice", number, k)
	}
	return nil
}

// checkSamples lets blocks in a row share the margin, which a short block alone may never pass. That keeps the bound:
// each block has its entropy given those before, so their codewords together are a codeword for their sum of entropy.
func (m *monitor) checkSamples(block []byte, number int64) error {
	if m.toSkip > 0 {
		m.toSkip--
		return nil
	}
	m.toSkip = m.untried
	saving := m.samples.Next(block)
	if saving > float64(m.budget.LeakBits) {
		m.shortfall += saving - float64(m.budget.LeakBits)
	} else {
		m.shortfall = 0
	}
	if m.shortfall > streamMargin {
		return tooNear(fmt.Sprint("block ", number), m.budget)
	}
	if saving > 0 {
		m.checkUniform(saving, number)
	}
	return nil
}

// difference returns 0 if two strings of whole vectors are equal, in a time that does not show that.
func difference(a, b []byte) (bits uint64) {
	for ; len(a) >= 32 && len(b) >= 32; a, b = a[32:], b[32:] {
		at := func(i int) uint64 { return binary.LittleEndian.Uint64(a[i:]) ^ binary.LittleEndian.Uint64(b[i:]) }
		bits |= at(0) | at(8) | at(16) | at(24)
	}
	return bits
}

// isZero returns 1 or 0.
func isZero(x uint64) int64 { return int64(^(x | -x) >> 63) }

// searchBlock looks for copies and patterns, which takes far longer than hashing a short block. A misread
// source shows in every block, so it tries only the blocks 1, 2, 4, 8 and so on, unless they are long.
func (m *monitor) searchBlock(block []byte, number int64) error {
	const longBits = 1 << 26
	if number&(number-1) != 0 && m.budget.KeyBits < longBits {
		return nil
	}
	saving, err := m.search.Saving(m.ctx, bytes.NewReader(block))
	if err != nil {
		return err
	}
	if saving > float64(m.budget.LeakBits+streamMargin) {
		return diag.Errorf(ErrImplausibleKey, "block %d is too regular to have %d bits of min-entropy, "+
			"as when it holds a pattern, or numbers that stand for bits", number, m.budget.MinEntropyBits)
	}
	m.checkUniform(saving, number)
	return nil
}

// checkUniform warns once, if the first so many blocks are biased, or a code saves so many bits of the latest.
func (m *monitor) checkUniform(saving float64, blocks int64) {
	bits := blocks * int64(m.budget.KeyBits)
	if m.warn == nil || bits == 0 {
		return
	}
	if saving = max(saving, plausible.BiasSaving(m.ones, bits)); saving > streamMargin {
		m.warn(notUniform(saving, m.ones, bits))
		m.warn = nil
		m.samples.Expect(m.budget.MinEntropyBits)
	}
}

// clear zeroes all that depends on the blocks. No more may be checked.
func (m *monitor) clear() {
	m.samples.Clear()
	if m.health != nil {
		*m.health = health.Tests{}
	}
	*m = monitor{}
}
