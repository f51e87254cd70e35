package kernel

import "encoding/binary"

// The kernel here measures how far the samples in a string lie from a centre, and from each other. A residual is
// taken modulo 2^width, as the number of least magnitude. The code keeps each sample at the top of a word, so that
// subtraction wraps by itself.

const (
	// MaxResidualSamples is the most samples of one call, so that no sum overflows.
	MaxResidualSamples = 1 << 15
	// MaxResidualBits is how many of a sample's first bits count.
	MaxResidualBits = 48
	// ResidualSlack is how many bytes past the last sample must be readable. They have no effect.
	ResidualSlack = 64

	narrowBits = 16 // the widest samples that the assembly takes
)

// narrowResiduals has no entry for a tier without assembly. It returns four sums of 32 bits, lowest first, of samples
// at the top of 16 bits. The last is the negative of the excess.
var narrowResiduals table[func(data []byte, tables *[4][32]uint16, width, count int, centre uint64) (low, high int64)]

// byteResiduals is a quicker way for samples that are bytes. Its last sum is of the positive offsets alone.
var byteResiduals table[func(data []byte, count int, centre uint64) (low, high int64)]

// Residuals are sums over every sample but the first two.
type Residuals struct {
	// These add up the magnitudes of the samples less the centre, of their differences, and of the differences of
	// those.
	Offsets, Differences, Bends int64
	// Excess adds up the samples less the centre.
	Excess int64
}

// A SampleLayout says where samples lie in a string of bytes, in which bit 0 is the most significant.
type SampleLayout struct {
	width, skip int
	// For each of 32 lanes: its first two bytes, its third, 2^(the bits before it in those), and its mask.
	tables [4][32]uint16
}

// NewSampleLayout is for samples of 1 to 64 bits, which start after 0 to 7.
func NewSampleLayout(width, skip int) *SampleLayout {
	require(1 <= width && width <= 64 && uint(skip) < 8)
	l := &SampleLayout{width: width, skip: skip}
	for lane := range 32 {
		at := skip + lane*width
		first := uint16(at / 8)
		l.tables[0][lane] = first<<8 | (first + 1)
		l.tables[1][lane] = (first + 2) << 8
		l.tables[2][lane] = 1 << (at % 8)
		l.tables[3][lane] = ^(0xffff >> width)
	}
	return l
}

// isNarrow reports whether each eight samples lie within 16 bytes.
func (l *SampleLayout) isNarrow() bool { return l.skip+8*l.width <= 8*narrowBits }

// SumResiduals returns the sums for so many samples, which are at least three.
func (t Tier) SumResiduals(data []byte, l *SampleLayout, count int, centre int64) Residuals {
	require(2 < count && count <= MaxResidualSamples && len(data)-ResidualSlack >= (l.skip+count*l.width+7)>>3)
	if bytes := byteResiduals[t]; bytes != nil && l.width == 8 && l.skip == 0 {
		low, high := bytes(data, count, uint64(centre))
		offsets, above := int64(int32(low)), high>>32
		return Residuals{offsets, low >> 32, int64(int32(high)), 2*above - offsets}
	}
	narrow := narrowResiduals[t]
	if narrow == nil || !l.isNarrow() {
		return sumResidualsGeneric(data, l, count, centre)
	}
	below := (narrowBits - l.width) & 15
	low, high := narrow(data, &l.tables, l.width, count, uint64(centre)<<below)
	return Residuals{int64(int32(low)) >> below, low >> 32 >> below, int64(int32(high)) >> below, -(high >> 32) >> below}
}

// First returns the bits that count of the first sample.
func (l *SampleLayout) First(data []byte) int64 { return topSample(data, uint(l.skip)) >> l.below() }

// below returns how many bits of a word lie below those of a sample that count.
func (l *SampleLayout) below() uint { return uint(64-min(l.width, MaxResidualBits)) & 63 }

// topSample returns a word that starts with at least 57 bits from a place on.
func topSample(data []byte, at uint) int64 {
	return int64(binary.BigEndian.Uint64(data[at/8:at/8+8]) << (at % 8))
}

// sumResidualsGeneric takes the samples out in batches. Each loop is a function, so that it has registers enough.
func sumResidualsGeneric(data []byte, l *SampleLayout, count int, centre int64) (sums Residuals) {
	var batch [64]int64
	below, width, at := l.below(), uint(l.width), uint(l.skip)
	for ; count > 2; count -= len(batch) - 2 {
		samples := batch[:min(count, len(batch))]
		readSamples(samples, data, at, width, -1<<below)
		at += uint(len(batch)-2) * width
		sums.addOffsets(samples[2:], centre<<below, below)
		sums.addDifferences(samples, below)
	}
	clear(batch[:])
	return sums
}

//go:noinline
func readSamples(samples []int64, data []byte, at, width uint, mask int64) {
	for i := range samples {
		samples[i] = topSample(data, at) & mask
		at += width
	}
}

//go:noinline
func (r *Residuals) addOffsets(samples []int64, centre int64, below uint) {
	var offsets, excess int64
	for _, sample := range samples {
		offset := (sample - centre) >> (below & 63)
		offsets, excess = offsets+abs(offset), excess+offset
	}
	r.Offsets, r.Excess = r.Offsets+offsets, r.Excess+excess
}

func (r *Residuals) addDifferences(samples []int64, below uint) {
	var differences, bends int64
	last, lastDifference := samples[1], samples[1]-samples[0]
	for _, sample := range samples[2:] {
		difference := sample - last
		differences += abs(difference >> (below & 63))
		bends += abs((difference - lastDifference) >> (below & 63))
		last, lastDifference = sample, difference
	}
	r.Differences, r.Bends = r.Differences+differences, r.Bends+bends
}

func abs(x int64) int64 { return x ^ x>>63 - x>>63 }
