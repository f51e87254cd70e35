package plausible

import (
	"cmp"
	"context"
	"encoding/binary"
	"io"
	"math"
	"math/bits"

	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/kernel"
)

// A converter gives numbers that lie near their mean or near each other, which no lanes of bits can see. So a codeword
// of the fourth kind names an order, and lists a residual for every sample but two: the sample less a constant that the
// codeword holds, its difference from the one before, or its second difference. Other bits follow as they are.
//
// The N residuals are written as S, the sum of their magnitudes, and then which of the lists with that sum they are.
// For any θ below 1, Σ θ^|r| over the integers is (1 + θ)/(1 - θ). So at most ((1 + θ)/(1 - θ))^N / θ^S lists have
// that sum, which is least at θ = S/(N + √(N² + S²)).

// Samples says that a string is numbers. The zero value says that it is not.
type Samples struct {
	Width    int  // in bits, up to 64
	LSBFirst bool // or else the top bit of each comes first
}

const (
	sampleOrders = 3
	// samplesNameBits say that a codeword is of this kind.
	samplesNameBits = 3
	pieceSamples    = 1 << 14
	// meanSamples is how many must pass before the constant moves to their mean.
	meanSamples = 1000
	// mostSum is where a sum stops growing. No limit is greater.
	mostSum = 1 << 62
	// Slack is how many bytes past a block [SampleTest.Next] reads. They have no effect.
	Slack = kernel.ResidualSlack
)

// A SampleTest tries that code on strings of one length, which follow each other. A sample may lie across two of them.
// A nil SampleTest passes every string. Its time depends on a string only if that is implausible.
type SampleTest struct {
	Samples
	tier        kernel.Tier
	bits, count int                 // of a string, and the samples that are whole in every one
	spareBits   int                 // of a string, past a whole number of samples
	margin      int                 // as for a [Test]
	limits      [sampleOrders]int64 // the sums below which a string is implausible
	layouts     [8]*kernel.SampleLayout
	buffer      []byte

	first     int   // the bit at which the next string's first sample starts
	centre    int64 // the constant: the mean of some earlier samples, or at first of the first
	hasCentre bool
	excess    int64 // over the constant, of so many samples
	averaged  int
}

// NewSampleTest returns the test that refuses a true string with probability at most 2^-margin, together with the
// other codes. Call [SampleTest.Clear] after use.
func NewSampleTest(tier kernel.Tier, s Samples, bits, minEntropy, margin int) *SampleTest {
	if s.Width == 0 {
		return nil
	}
	t := &SampleTest{Samples: s, tier: tier, bits: bits, count: bits / s.Width, margin: margin, spareBits: bits % s.Width}
	if t.spareBits != 0 {
		t.count-- // a later string may start with most of a sample
	}
	if t.count <= 2 {
		return nil
	}
	for skip := range t.layouts {
		t.layouts[skip] = kernel.NewSampleLayout(s.Width, skip)
	}
	t.buffer = make([]byte, min(t.count, pieceSamples)*s.Width/8+2+Slack)
	t.Expect(minEntropy)
	return t
}

// Expect changes the min-entropy that later strings are said to have.
func (t *SampleTest) Expect(minEntropy int) {
	if t == nil {
		return
	}
	needed := float64(t.bits - minEntropy + t.margin)
	for order := range t.limits {
		low, high := int64(0), int64(mostSum) // every sum below low is too short
		for low < high {
			middle := low + (high-low)/2
			if t.saving(order, middle) > needed {
				low = middle + 1
			} else {
				high = middle
			}
		}
		t.limits[order] = low
	}
}

// saving returns how much shorter than a string its codeword is, rounded down.
func (t *SampleTest) saving(order int, sum int64) float64 {
	n, width := float64(t.count-2), float64(min(t.Width, kernel.MaxResidualBits))
	codeword := samplesNameBits + math.Log2(sampleOrders) + math.Log2(n) + width + log2Lists(n, float64(sum))
	if order == 0 {
		codeword += width
	}
	return n*width - codeword*(1+1e-10)
}

// log2Lists bounds the logarithm of the number of lists of n integers whose magnitudes add up to sum.
func log2Lists(n, sum float64) float64 {
	if sum < 1 {
		return 0
	}
	return (n*math.Asinh(sum/n) + sum*math.Asinh(n/sum)) * math.Log2E
}

// Next returns how much shorter than the next string its codeword is, or 0 if the string is plausible. The block must
// have a capacity of [Slack] more.
func (t *SampleTest) Next(block []byte) float64 {
	if t == nil {
		return 0
	}
	if t.count <= pieceSamples && t.hasCentre && !t.LSBFirst { // the loop would be a fifth of a short block's cost
		return t.finish(t.tier.SumResiduals(block[t.first>>3:cap(block)], t.layouts[t.first&7], t.count, t.centre))
	}
	var sums kernel.Residuals
	for done := 0; done+2 < t.count; done += pieceSamples - 2 {
		start, end, count := t.piece(done)
		data, layout := block[start>>3:(end+7)>>3+Slack], t.layouts[start&7]
		if t.LSBFirst || !t.hasCentre {
			data, layout = t.prepare(data, start, end, count)
		}
		sums = add(sums, t.tier.SumResiduals(data, layout, count, t.centre))
	}
	return t.finish(sums)
}

// Saving is [SampleTest.Next] for the string at the start of r.
func (t *SampleTest) Saving(ctx context.Context, r io.ReaderAt) (float64, error) {
	if t == nil {
		return 0, nil
	}
	var sums kernel.Residuals
	for done := 0; done+2 < t.count; done += pieceSamples - 2 {
		start, end, count := t.piece(done)
		size := bitstring.Bytes(end) - start/8
		if err := cmp.Or(ctx.Err(), bitstring.ReadFull(r, t.buffer[:size], int64(start/8))); err != nil {
			return 0, err
		}
		data, layout := t.prepare(t.buffer[:size+Slack], start, end, count)
		sums = add(sums, t.tier.SumResiduals(data, layout, count, t.centre))
	}
	return t.finish(sums), nil
}

// piece returns the bits, and the number, of the samples from an index on that are taken at once. The first two have no
// residuals, so pieces overlap by that many.
func (t *SampleTest) piece(index int) (start, end, count int) {
	start, count = t.first+index*t.Width, min(pieceSamples, t.count-index)
	return start, start + count*t.Width, count
}

// prepare takes the bytes that hold a piece, and the slack after them. It returns them as the kernel needs them.
func (t *SampleTest) prepare(data []byte, start, end, count int) ([]byte, *kernel.SampleLayout) {
	layout := t.layouts[start&7]
	if t.LSBFirst { // read backwards, the samples have their top bits first
		data, layout = reverse(t.buffer, data), t.layouts[-end&7]
	}
	if !t.hasCentre {
		t.centre, t.hasCentre = layout.First(data), true
		for range 3 { // since offsets from a sample that is far from the others wrap around
			t.centre += mean(t.tier.SumResiduals(data, layout, count, t.centre).Excess, count-2)
		}
	}
	return data, layout
}

// add lets the excess overflow, since any constant gives a codeword.
func add(a, b kernel.Residuals) kernel.Residuals {
	return kernel.Residuals{
		Offsets: min(mostSum, a.Offsets+b.Offsets), Differences: min(mostSum, a.Differences+b.Differences),
		Bends: min(mostSum, a.Bends+b.Bends), Excess: a.Excess + b.Excess,
	}
}

// finish returns the verdict on a string, and gets ready for the next.
func (t *SampleTest) finish(sums kernel.Residuals) (saving float64) {
	t.excess += sums.Excess
	t.averaged += t.count - 2
	if t.averaged >= meanSamples {
		t.centre += mean(t.excess, t.averaged)
		t.excess, t.averaged = 0, 0
	}
	t.first -= t.spareBits
	if t.first < 0 {
		t.first += t.Width
	}
	if (sums.Offsets-t.limits[0])|(sums.Differences-t.limits[1])|(sums.Bends-t.limits[2]) >= 0 {
		return 0
	}
	for order, sum := range []int64{sums.Offsets, sums.Differences, sums.Bends} {
		if sum < t.limits[order] {
			saving = max(saving, t.saving(order, sum))
		}
	}
	return saving
}

// mean rounds to the nearest, with neither a branch nor a secret dividend.
func mean(sum int64, count int) int64 {
	x := float64(sum) * (1 / float64(count))
	return int64(x + math.Copysign(0.5, x))
}

// reverse writes the bits of data, which ends in slack, backwards to a buffer. The two may start at the same byte.
func reverse(buffer, data []byte) []byte {
	low, high := 0, len(data)-Slack
	for ; high-low >= 16; low, high = low+8, high-8 {
		a, b := binary.LittleEndian.Uint64(data[low:]), binary.LittleEndian.Uint64(data[high-8:])
		binary.LittleEndian.PutUint64(buffer[low:], bits.Reverse64(b))
		binary.LittleEndian.PutUint64(buffer[high-8:], bits.Reverse64(a))
	}
	for ; low < high; low, high = low+1, high-1 { // bits.Reverse8 would look them up
		a, b := uint64(data[low]), uint64(data[high-1])
		buffer[low], buffer[high-1] = byte(bits.Reverse64(b)>>56), byte(bits.Reverse64(a)>>56)
	}
	return buffer[:len(data)]
}

// Clear zeroes all that depends on the strings.
func (t *SampleTest) Clear() {
	if t != nil {
		clear(t.buffer)
		*t = SampleTest{}
	}
}
