package sp80090b

import "context"

const maxLag = 128

// Lag is the estimate of §6.3.8, whose subpredictors repeat the symbol that is 1 to 128 steps back.
func (s *Sequence) Lag(ctx context.Context) float64 {
	board := newScoreboard(maxLag)
	for start := 0; start < s.Len() && ctx.Err() == nil; start += 64 {
		clear(board.misses)
		for _, p := range s.planes {
			markDifferences(board.misses, p, start/64)
		}
		played := steps(start, 1, s.Len())
		for j, differs := range board.misses {
			if start < maxLag {
				differs |= steps(start, 0, j+1) // there is nothing so far back
			}
			board.hits[j] = played &^ differs
			board.misses[j] = played & differs
		}
		board.play()
	}
	return board.estimate(s.Len()-1, s.alphabet)
}

// markDifferences sets each bit of differs[j] at which a word of a plane differs from the bit j+1 steps back.
func markDifferences(differs []uint64, p plane, word int) {
	lagged := p[word]
	for back := 1; back <= maxLag/64; back++ {
		var earlier uint64
		if word >= back {
			earlier = p[word-back]
		}
		part := differs[64*(back-1) : 64*back]
		for j := range part {
			lagged = lagged<<1 | earlier>>63
			earlier <<= 1
			part[j] |= lagged ^ p[word]
		}
	}
}
