package sp80090b

import "math/bits"

// A scoreboard is a predictor that follows whichever of its subpredictors has been right most often.
// Those that are right at a step are scored in ascending order, and each takes the lead if it draws level.
type scoreboard struct {
	tally
	scores []int
	leader int
	rivals []int // scratch space

	// The next 64 steps of each subpredictor, the first in the lowest bit. The caller fills them.
	hits, misses []uint64
}

func newScoreboard(subpredictors int) *scoreboard {
	return &scoreboard{
		scores: make([]int, subpredictors),
		hits:   make([]uint64, subpredictors),
		misses: make([]uint64, subpredictors),
	}
}

// play scores 64 steps. A subpredictor gains on the leader only where it is right and the leader is not,
// so most cannot draw level within them, and need only a count of their hits.
func (b *scoreboard) play() {
	leader := b.leader
	leaderScore, leaderHits := b.scores[leader], b.hits[leader]
	b.rivals = b.rivals[:0]
	for j, hits := range b.hits {
		canDrawLevel := b.scores[j]+bits.OnesCount64(hits&^leaderHits) >= leaderScore
		if canDrawLevel && (j >= leader || hits != leaderHits) { // an earlier twin is overtaken at once
			b.rivals = append(b.rivals, j)
		} else {
			b.scores[j] += bits.OnesCount64(hits)
		}
	}
	if len(b.rivals) > 1 {
		b.race(leaderScore)
		return
	}
	b.scores[leader] += bits.OnesCount64(leaderHits)
	b.add(leaderHits, b.misses[leader])
}

// race scores the rivals, of which the leader is one, step by step.
func (b *scoreboard) race(topScore int) {
	var hits, misses uint64
	leader := b.leader
	for step := range 64 {
		hits |= b.hits[leader] & (1 << step)
		misses |= b.misses[leader] & (1 << step)
		for _, j := range b.rivals {
			hit := int(b.hits[j] >> step & 1)
			b.scores[j] += hit
			if score := b.scores[j]; score*hit >= max(1, topScore) {
				leader, topScore = j, score
			}
		}
	}
	b.leader = leader
	b.add(hits, misses)
}
