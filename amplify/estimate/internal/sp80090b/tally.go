package sp80090b

import (
	"math"
	"math/bits"
)

// A tally is the record of a predictor.
type tally struct {
	hits       int
	run        int // hits since the last miss
	longestRun int
}

// add records up to 64 steps, the first in the lowest bit. A step in neither mask leaves the run as it is.
func (t *tally) add(hits, misses uint64) {
	t.hits += bits.OnesCount64(hits)
	for ; misses != 0; misses &= misses - 1 {
		before := misses&-misses - 1
		t.longestRun = max(t.longestRun, t.run+bits.OnesCount64(hits&before))
		t.run = 0
		hits &^= before
	}
	t.run += bits.OnesCount64(hits)
	t.longestRun = max(t.longestRun, t.run)
}

// estimate ends each of §6.3.7 to §6.3.10. Of n predictions, it takes the highest probability of a hit that is
// suggested by the number of hits, by their longest run, or by guessing among the alphabet.
func (t *tally) estimate(n, alphabet int) float64 {
	global := upperBound(float64(t.hits)/float64(n), n)
	if t.hits == 0 {
		global = 1 - math.Pow(0.01, 1/float64(n))
	}
	p := max(global, 1/float64(alphabet))
	explainsRun := func(p float64) bool { return logNoRun(p, t.longestRun+1, n) > math.Log(0.99) }
	if p < 1 && explainsRun(p) {
		p = bisect(p, 1, explainsRun)
	}
	return entropy(p)
}

// logNoRun returns the logarithm of the probability that n trials, each a hit with probability p, have no run
// of r hits. With q = 1−p, and x the root of x = 1 + q·p^r·x^(r+1) that iteration from 1 finds, that is
//
//	(1 − px) / ((r + 1 − rx)·q·x^(n+1))
//
// It works with e = x−1, which is too small to survive an addition to 1.
func logNoRun(p float64, run, n int) float64 {
	const iterations = 66
	q, r := 1-p, float64(run)
	e := 0.0
	for range iterations {
		e = q * math.Exp(r*math.Log(p)+(r+1)*math.Log1p(e))
	}
	return math.Log1p(-p*e/q) - math.Log1p(-r*e) - float64(n+1)*math.Log1p(e)
}

// steps returns the mask of those of the 64 steps from start that lie in [first, end).
func steps(start, first, end int) uint64 {
	before := func(i int) uint64 { return 1<<max(0, i-start) - 1 }
	return before(end) &^ before(first)
}
