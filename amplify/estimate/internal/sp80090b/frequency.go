package sp80090b

import (
	"math"
	"slices"
)

// MostCommon is the estimate of §6.3.1, from the frequency of the commonest symbol.
func (s *Sequence) MostCommon() float64 {
	counts := histogram(s.symbols)
	return entropy(upperBound(float64(slices.Max(counts[:]))/float64(s.Len()), s.Len()))
}

// Collision is the estimate of §6.3.2, for a binary sequence. It cuts the bits after each first repeat,
// into pieces of 2 or 3. If the likelier bit has probability p, their mean length is 2 + 2p(1−p).
func (s *Sequence) Collision() float64 {
	var pieces, end int
	for end+1 < len(s.symbols) {
		next := end + 2 + int(s.symbols[end]^s.symbols[end+1])
		if next > len(s.symbols) {
			break
		}
		pieces++
		end = next
	}
	v := float64(pieces)
	long := float64(end-2*pieces) / v // the share of pieces of 3
	deviation := math.Sqrt(long * (1 - long) * v / (v - 1))
	mean := 2 + long - z*deviation/math.Sqrt(v)
	mean = min(max(mean, 2), 2.5)
	return entropy(0.5 + math.Sqrt(1.25-mean/2))
}

// Markov is the estimate of §6.3.3, for a binary sequence, from the likeliest 128 bits of a first-order chain.
func (s *Sequence) Markov() float64 {
	var pairs [4]int
	last := s.symbols[0]
	ones := int(last)
	for _, bit := range s.symbols[1:] {
		pairs[(2*last+bit)&3]++
		ones += int(bit)
		last = bit
	}
	// Each cost is −log2 of a probability, and so is infinite for what never happened.
	cost := func(count, total int) float64 { return entropy(float64(count) / float64(max(1, total))) }
	step := func(from, to int) float64 { return cost(pairs[2*from+to], pairs[2*from]+pairs[2*from+1]) }
	least := 128.0
	for a, count := range []int{s.Len() - ones, ones} {
		b := 1 - a
		start := cost(count, s.Len())
		least = min(least,
			start+127*step(a, a),              // aaa…a
			start+64*step(a, b)+63*step(b, a), // abab…ab
			start+step(a, b)+126*step(b, b))   // abb…b
	}
	return least / 128
}
