package sp80090b

import (
	"context"
	"math"
	"slices"
)

// commonCount is how often a tuple must occur for the t-tuple estimate to use its length.
const commonCount = 35

// Tuples returns the t-tuple estimate of §6.3.5, from the commonest tuple of each length at which that is common,
// and the estimate of §6.3.6, from the pairs of equal tuples of each greater length, up to the longest repeated
// substring (LRS). Either may have no length to use.
func (s *Sequence) Tuples(ctx context.Context) (tTuple, lrs float64) {
	shared := s.sharedPrefixes(ctx)
	if shared == nil {
		return math.NaN(), math.NaN()
	}
	r := countRepeats(shared)

	// These are logarithms of probabilities for each symbol.
	common, rare := math.Inf(-1), math.Inf(-1)
	var most int32
	var pairs int64
	for length := len(r.most) - 1; length > 0; length-- {
		most = max(most, r.most[length])
		pairs += r.pairs[length]
		tuples := float64(s.Len() - length + 1)
		if most >= commonCount {
			common = max(common, math.Log(float64(most)/tuples)/float64(length))
		} else {
			rare = max(rare, math.Log(float64(pairs)/(tuples*(tuples-1)/2))/float64(length))
		}
	}
	estimate := func(logarithm float64) float64 {
		if math.IsInf(logarithm, -1) {
			return math.NaN()
		}
		return entropy(upperBound(math.Exp(logarithm), s.Len()))
	}
	return estimate(common), estimate(rare)
}

// repeats describes the suffixes of a sequence, by the length of the prefix that they share.
type repeats struct {
	most  []int32 // the size of the largest group whose longest common prefix has this length
	pairs []int64 // the number of pairs whose longest common prefix has this length
}

// countRepeats takes linear time. In sorted order, two suffixes share the least of what the neighbours between
// them share. So if neighbours i−1 and i share w symbols, and no neighbours from suffix a to suffix b share fewer,
// those suffixes are a group, and the (i−a)(b−i+1) pairs that straddle i share w. Where several neighbours
// share w, a pair is counted at the last of them.
func countRepeats(shared []int32) repeats {
	longest := slices.Max(shared)
	r := repeats{most: make([]int32, longest+1), pairs: make([]int64, longest+1)}
	// The stack has the places i whose b is yet to come. What they share rises strictly, from place 0.
	stack := make([]int32, 1, longest+2)
	for next := 1; next < len(shared); next++ {
		for len(stack) > 1 && shared[stack[len(stack)-1]] >= shared[next] {
			i, a := stack[len(stack)-1], stack[len(stack)-2]
			stack = stack[:len(stack)-1]
			w := shared[i]
			r.most[w] = max(r.most[w], int32(next)-a)
			r.pairs[w] += int64(i-a) * int64(int32(next)-i)
		}
		stack = append(stack, int32(next))
	}
	return r
}
