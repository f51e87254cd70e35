package plausible

import (
	"cmp"
	"context"
	"encoding/binary"
	"io"
	"math"
	"slices"

	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/kernel"
)

const (
	// shortBits is the length up to which every whole-byte lag is tried in full.
	shortBits = 1 << 13
	// sampleMargin is what a sample must save to earn a full pass. A uniform one does that with
	// probability below 2^-64.
	sampleMargin = 100
	// maxPasses bounds the full passes over a long string.
	maxPasses = 3
	// sampleRuns is the number of places that a sample is taken from.
	sampleRuns = 4
	pieceWords = 1 << 10
)

// A Search looks for a lag and lanes, or for copies, that give a short codeword for a string.
type Search struct {
	Tier             kernel.Tier
	Bits, MinEntropy int
	Margin           int
}

// Passes reports whether the string at the start of r is plausible.
func (s Search) Passes(ctx context.Context, r io.ReaderAt) (bool, error) {
	saving, err := s.Saving(ctx, r)
	return err == nil && saving == 0, err
}

// Saving returns how much shorter than the string its shortest codeword is, or 0 if the string is plausible.
//
// Its time depends on the string only if a quick bound finds it far more regular than a uniform one,
// and nearly as regular as the stated entropy allows.
func (s Search) Saving(ctx context.Context, r io.ReaderAt) (float64, error) {
	// The start is searched for a repeat, and is all of a string that is not long.
	size := bitstring.Bytes(s.Bits)
	head := make([]byte, min(size, max(32<<10, min(size/128, 1<<20))))
	defer clear(head)
	if err := bitstring.ReadFull(r, head, 0); err != nil {
		return 0, err
	}
	words := min(pieceWords, bitstring.Words(s.Bits))
	name := lagNameBits(int64(s.Bits))
	slack := float64(s.Bits - s.MinEntropy + s.Margin)
	run := &search{
		Search: s, ctx: ctx, x: bitstring.Packed{Tier: s.Tier, Len: s.Bits, Data: head},
		needed: slack + name,
		later:  make([]uint64, words), earlier: make([]uint64, words),
	}
	defer run.clear()
	if len(head) < size {
		run.x.File = r
	}

	lags := run.lags(head)
	if s.Bits > shortBits {
		lags = run.promising(lags)
	}
	best := 0.0
	for _, lag := range lags {
		run.tally = tally{}
		run.count(lag, 0, s.Bits-lag)
		best = max(best, run.tally.savingAbove(run.needed)-name)
	}
	// In a string of little entropy, bytes would repeat by chance, and its time would show that.
	if run.err != nil || s.MinEntropy < s.Bits/2 {
		return best, run.err
	}
	copies, err := copiesSaving(r, s.Bits/8)
	return max(best, above(slack, copies)), err
}

// lagNameBits returns the length of the name of a lag and its lanes, for a string of so many bits.
func lagNameBits(bits int64) float64 { return 2 + math.Log2(float64(len(laneCounts))*float64(bits)) }

// A search is one call of Saving. It keeps its first error.
type search struct {
	Search
	ctx            context.Context
	x              bitstring.Packed
	needed         float64 // what a codeword must save
	later, earlier []uint64
	tally          tally
	err            error
}

func (s *search) clear() {
	clear(s.later)
	clear(s.earlier)
	s.tally = tally{}
}

// lags returns those that are worth trying, in order.
func (s *search) lags(head []byte) []int {
	var lags []int
	for lag := range 64 + 1 {
		lags = append(lags, lag)
	}
	for parts := 2; parts <= 8; parts++ {
		lags = append(lags, s.Bits/parts)
	}
	if s.Bits <= shortBits {
		for lag := 0; lag < s.Bits; lag += 8 {
			lags = append(lags, lag)
		}
	} else {
		lags = append(lags, 80, 96, 128, 192, 256, 512, firstRepeat(head)) // records of a few numbers
	}
	slices.Sort(lags)
	tooLong := func(lag int) bool { return float64(s.Bits-lag) <= s.needed }
	return slices.DeleteFunc(slices.Compact(lags), tooLong)
}

// firstRepeat returns the lag at which 16 bytes from near the start come again, or 0. In a uniform
// string they all but surely do not.
func firstRepeat(head []byte) int {
	const pastAnyHeader = 512
	rest := head[pastAnyHeader:]
	a, b := binary.LittleEndian.Uint64(rest), binary.LittleEndian.Uint64(rest[8:])
	for at := 1; at+16 <= len(rest); at++ {
		other := rest[at : at+16]
		if (a^binary.LittleEndian.Uint64(other))|(b^binary.LittleEndian.Uint64(other[8:])) == 0 {
			return 8 * at
		}
	}
	return 0
}

// promising returns the few lags whose samples save the most, if that is at least half of their share
// of what is needed.
func (s *search) promising(lags []int) []int {
	type estimate struct {
		lag    int
		saving float64
	}
	var estimates []estimate
	runBits := max(1<<10, s.Bits>>13) &^ 63
	for _, lag := range lags {
		length := s.Bits - lag
		stride := length / sampleRuns &^ 63
		if stride == 0 {
			continue
		}
		s.tally = tally{}
		for run := range sampleRuns {
			s.count(lag, run*stride, min(runBits, stride))
		}
		share := float64(s.tally.bits) / float64(length)
		if saving := s.tally.best(mostSaving, leastPrice); saving > sampleMargin+share*s.needed/2 {
			estimates = append(estimates, estimate{lag, s.tally.best(exactSaving, exactPrice) / share})
		}
	}

	slices.SortFunc(estimates, func(a, b estimate) int { return cmp.Compare(b.saving, a.saving) })
	var best []int
	for _, e := range estimates[:min(maxPasses, len(estimates))] {
		best = append(best, e.lag)
	}
	return best
}

// count adds to the tally so many bits of x[lag+i] XOR x[i], or of x[i] for no lag, from i = start on.
func (s *search) count(lag, start, bits int) {
	for done := 0; done < bits && s.err == nil; done += 64 * pieceWords {
		n := min(64*pieceWords, bits-done)
		later := s.later[:bitstring.Words(n)]
		s.err = cmp.Or(s.ctx.Err(), s.x.Read(later, start+done+lag))
		if lag > 0 && s.err == nil {
			earlier := s.earlier[:len(later)]
			s.err = s.x.Read(earlier, start+done)
			s.Tier.Xor(later, earlier)
		}
		later[len(later)-1] &= ^uint64(0) >> (-n & 63)
		s.tally.add(later, n)
	}
}
