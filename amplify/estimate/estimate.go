// Package estimate measures the min-entropy of a noise source from its samples. It runs the ten estimators that
// NIST SP 800-90B gives for sources that are not IID, on the samples and on their bits, and takes the least result.
//
// The figure is not a proof. It knows nothing of an adversary or of classical noise: AES under a known key scores
// about 7 bits of 8. Use it as a ceiling for a claim that rests on a model of the source.
//
// The time taken depends on the samples, and they are not cleared from memory. Do not use them as key afterwards.
package estimate

import (
	"context"
	"math/bits"
	"slices"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/system/memory"
)

const (
	minSamples      = 1000
	standardSamples = 1_000_000 // what SP 800-90B §3.1.1 asks for
	maxSamples      = 10_000_000
	maxAssessedBits = 8
)

const signalAdvice = "Make sure that those bits hold noise, and not a signal."

// Options say how to do the work. The zero value uses every core, and the memory that the system allows.
type Options struct {
	// Threads limits the estimators that run at once.
	Threads int
	// MaxBytes limits the memory. If the worst samples of this number could need more, the error is
	// an [amplify.MemoryError].
	MaxBytes int64
	// Progress, if not nil, is called on the caller's goroutine with the fraction of the work that is done.
	Progress func(done float64)
}

// Samples assesses samples that have width bits each, from 1 to 64.
//
// Fewer than 1000 are an error that matches [amplify.ErrInvalid], and fewer than 10^6 get a warning. Of more
// than 10^7, only the first 10^7 are assessed, with a warning. For samples wider than 8 bits, see
// [Report.AssessedBits].
func Samples[T ~uint8 | ~uint16 | ~uint32 | ~uint64](
	ctx context.Context, samples []T, width int, o Options,
) (*Report, error) {
	if width < 1 || width > 64 {
		return nil, diag.Invalid("a sample must have from 1 to 64 bits, not %d", width)
	}
	used := samples[:min(len(samples), maxSamples)]
	if i := slices.IndexFunc(used, func(x T) bool { return bits.Len64(uint64(x)) > width }); i >= 0 {
		return nil, diag.Advise(diag.Invalid("sample %d does not fit in %d bits", i+1, width), "Check the width.")
	}
	return assess(ctx, source{len(samples), width, func(i int) uint64 { return uint64(samples[i]) }}, o)
}

// A source gives samples by their index.
type source struct {
	count  int
	width  int
	sample func(i int) uint64
}

func assess(ctx context.Context, s source, o Options) (*Report, error) {
	r := &Report{SampleWidth: s.width}
	switch {
	case o.Threads < 0 || o.MaxBytes < 0:
		return nil, diag.Invalid("a limit on threads or memory is negative")
	case s.count < minSamples:
		err := diag.Invalid("%d samples are too few to assess: at least %d are needed", s.count, minSamples)
		return nil, diag.Advise(err, "Record %d or more, as SP 800-90B asks.", standardSamples)
	case s.count < standardSamples:
		r.warn(diag.FewSamples, "there are %d samples, and SP 800-90B asks for %d. "+
			"With fewer, the estimators can miss a weakness. Record more.", s.count, standardSamples)
	case s.count > maxSamples:
		s.count = maxSamples
		r.warn(diag.FirstSamples, "only the first %d samples were assessed. "+
			"To see whether the source drifts, assess later parts too.", maxSamples)
	}
	r.Samples = s.count
	r.AssessedBits = s.bitsToAssess()
	if s.width > maxAssessedBits {
		r.warn(diag.WideSamples, "the estimators take at most %d bits of a sample, so only %d of its %d were "+
			"assessed, and the others are credited with no entropy. "+signalAdvice,
			maxAssessedBits, len(r.AssessedBits), s.width)
	}
	if needed := neededBytes(s.count, len(r.AssessedBits)); memory.Allowed(needed, o.MaxBytes) < needed {
		return nil, &amplify.MemoryError{NeededBytes: needed}
	}
	if err := r.run(ctx, s.narrow(r.AssessedBits), o); err != nil {
		return nil, err
	}
	r.decide()
	return r, nil
}

// neededBytes is for samples that repeat at once, which need the most: counts for every length of tuple.
func neededBytes(samples, width int) int64 {
	const tables, perSymbol = 24 << 20, 28
	symbols := int64(samples)
	if width > 1 {
		symbols += int64(samples) * int64(width) // the bitstring
	}
	return tables + perSymbol*symbols
}

// bitsToAssess chooses the bits that [Report.AssessedBits] describes. Those bits are a function of the sample, and
// no function adds min-entropy, so the whole sample has at least as much.
func (s source) bitsToAssess() (places []int) {
	chosen := uint64(1)<<s.width - 1
	if s.width > maxAssessedBits {
		var varying uint64
		first := s.sample(0)
		for i := range s.count {
			varying |= s.sample(i) ^ first
		}
		chosen = max(varying, 1)
	}
	for ; chosen != 0 && len(places) < maxAssessedBits; chosen &= chosen - 1 {
		places = append(places, bits.TrailingZeros64(chosen))
	}
	return places
}

// narrow returns some bits of each sample, side by side.
func (s source) narrow(places []int) []byte {
	values := make([]byte, s.count)
	for i := range values {
		sample := s.sample(i)
		for b, place := range places {
			values[i] |= byte(sample>>place&1) << b
		}
	}
	return values
}
