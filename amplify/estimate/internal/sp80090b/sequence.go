// Package sp80090b computes the ten estimators of NIST SP 800-90B §6.3, for sources that are not IID.
// Where NIST's tool and the text differ, it follows the tool; docs/reference/estimate.md lists the places.
//
// Every estimator returns bits of min-entropy for each symbol, or NaN if it does not apply. One whose
// context is done may return early, with a value that means nothing.
package sp80090b

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// A Sequence is at least 32 symbols, numbered from 0 without gaps in the order of their values.
type Sequence struct {
	symbols  []byte
	alphabet int     // how many different symbols there are
	planes   []plane // plane b has bit b of every symbol
}

// NewSequence returns the sequence of some values. It keeps the slice, and renumbers it in place.
func NewSequence(values []byte) *Sequence {
	s := &Sequence{symbols: values}
	var rank [256]byte
	for value, count := range histogram(values) {
		if count > 0 {
			rank[value] = byte(s.alphabet)
			s.alphabet++
		}
	}
	for i, value := range values {
		values[i] = rank[value]
	}
	for b := range max(1, bits.Len(uint(s.alphabet-1))) {
		s.planes = append(s.planes, newPlane(values, b))
	}
	return s
}

// IsBinary reports whether the sequence has at most two different symbols.
func (s *Sequence) IsBinary() bool { return s.alphabet <= 2 }

// Len returns the number of symbols.
func (s *Sequence) Len() int { return len(s.symbols) }

func histogram(values []byte) (counts [256]int) {
	for _, value := range values {
		counts[value]++
	}
	return counts
}

// A plane is a string of bits, with bit i at place i%64 of word i/64. A zero word follows its end.
type plane []uint64

func newPlane(values []byte, b int) plane {
	const (
		lowBits = 0x0101010101010101
		gather  = 0x0102040810204080 // moves bit 8j to bit 56+j
	)
	p := make(plane, len(values)/64+2)
	i := 0
	for ; i+8 <= len(values); i += 8 {
		eight := binary.LittleEndian.Uint64(values[i:]) >> b & lowBits
		p[i/64] |= eight * gather >> 56 << (i % 64)
	}
	for ; i < len(values); i++ {
		p[i/64] |= uint64(values[i]>>b&1) << (i % 64)
	}
	return p
}

// from returns the 64 bits that start at bit i.
func (p plane) from(i int) uint64 {
	word, shift := uint(i)/64, uint(i)%64
	return p[word]>>shift | p[word+1]<<1<<(63-shift)
}

// z is the 99.5% quantile of the normal distribution.
const z = 2.5758293035489008

// upperBound returns the upper end of the 99% confidence interval of a proportion p of n.
func upperBound(p float64, n int) float64 {
	return min(1, p+z*math.Sqrt(p*(1-p)/float64(n-1)))
}

// entropy returns −log2 p, which for p = 1 is a zero without a sign.
func entropy(p float64) float64 { return max(0, -math.Log2(p)) }

// bisect returns the point of [low, high] at which a condition that holds below it ceases to.
func bisect(low, high float64, isBelow func(p float64) bool) float64 {
	for high-low > 1e-14 {
		middle := (low + high) / 2
		if isBelow(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// oneIf compiles to code without a branch.
func oneIf(condition bool) uint64 {
	if condition {
		return 1
	}
	return 0
}
