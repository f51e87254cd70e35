package sp80090b

import (
	"context"
	"math/bits"
)

const (
	maxOrder    = 16
	maxCounters = 100_000 // of each order; a counter is for a context and the symbol after it
)

// MultiMMC is the estimate of §6.3.9. Its subpredictors give the symbol that has most often followed the
// context of the latest 1 to 16 symbols, and the greatest of several. For a new context they give nothing,
// which does not end a run.
func (s *Sequence) MultiMMC(ctx context.Context) float64 {
	board := newScoreboard(maxOrder)
	if s.IsBinary() {
		s.playBitChains(ctx, board)
	} else {
		s.playChains(ctx, board)
	}
	return board.estimate(s.Len()-2, s.alphabet)
}

// A bitChain is the subpredictor of one order for a binary sequence.
type bitChain struct {
	order    int
	counts   []int32 // by the context's bits, with the earliest lowest, and above those the next bit
	counters int
}

func (s *Sequence) playBitChains(ctx context.Context, board *scoreboard) {
	var chains [maxOrder]bitChain
	for j := range chains {
		chains[j] = bitChain{order: j + 1, counts: make([]int32, 4<<j)}
	}
	for start := 0; start < s.Len() && ctx.Err() == nil; start += 64 {
		end := min(start+64, s.Len())
		for j := range chains {
			first := max(start, chains[j].order)
			middle := min(start+32, end)
			hits, known := chains[j].learn(s.planes[0], first, middle)
			laterHits, laterKnown := chains[j].learn(s.planes[0], middle, end)
			hits = hits<<(first-start) | laterHits<<32
			known = known<<(first-start) | laterKnown<<32
			board.hits[j] = known & hits
			board.misses[j] = known &^ hits
		}
		board.play()
	}
}

// learn predicts and counts up to 32 bits. It returns the masks of the right guesses and of the known contexts.
func (c *bitChain) learn(p plane, start, end int) (hits, known uint64) {
	upcoming := p.from(start - c.order)
	next := uint64(1) << c.order
	counts := c.counts
	known = steps(start, start, end)
	for step := start; step < end; step++ {
		seen := upcoming & (2*next - 1)
		count, other := counts[seen], counts[seen^next]
		hits = hits<<1 | oneIf(count+int32(oneIf(seen >= next)) > other) // a tie goes to 1
		upcoming >>= 1
		if count == 0 {
			known &^= oneIf(other == 0) << (uint(step-start) % 64)
			if c.counters == maxCounters {
				continue
			}
			c.counters++
		}
		counts[seen] = count + 1
	}
	return bits.Reverse64(hits) >> (64 - (end - start)), known
}

// A chain is the subpredictor of one order for any sequence. Contexts are numbered from 1 as they appear.
type chain struct {
	numbers   table // a context's number, by that of its later part and its earliest symbol
	counts    table // by a context's number and the next symbol
	favourite []favourite
	counters  int
}

// A favourite is the symbol that has most often followed a context.
type favourite struct {
	count  int32
	symbol byte
}

// playChains runs one order at a time, so that its tables stay in the cache.
func (s *Sequence) playChains(ctx context.Context, board *scoreboard) {
	words := (s.Len() + 63) / 64
	contexts := make([]int32, s.Len())
	var hits, known [maxOrder + 1]plane
	known[0] = make(plane, words)
	for word := range words {
		known[0][word] = ^uint64(0)
	}
	var c chain
	for order := 1; order <= maxOrder; order++ {
		if ctx.Err() != nil {
			return
		}
		c.reset()
		c.extend(contexts, s.symbols, order)
		hits[order], known[order] = c.learn(contexts, s.symbols, order, known[order-1])
	}
	for word := range words {
		for j := range maxOrder {
			board.hits[j] = hits[j+1][word]
			board.misses[j] = known[j+1][word] &^ hits[j+1][word]
		}
		board.play()
	}
}

func (c *chain) reset() {
	c.numbers.reset()
	c.counts.reset()
	c.favourite = append(c.favourite[:0], favourite{})
	c.counters = 0
}

// extend turns the number of the context before each symbol into that of the context one longer, or into 0 if
// it appears too late to get a counter. Each order has at most one context fewer than the order below, so a
// context that is too late by maxOrder is too late for all longer ones.
func (c *chain) extend(contexts []int32, symbols []byte, order int) {
	for i := order; i < len(symbols); i++ {
		if contexts[i] == 0 && order > 1 {
			continue
		}
		slot := c.numbers.find(contexts[i], symbols[i-order])
		if slot.value == 0 && len(c.favourite) <= maxCounters+maxOrder {
			slot = c.numbers.insert(contexts[i], symbols[i-order], int32(len(c.favourite)))
			c.favourite = append(c.favourite, favourite{})
		}
		contexts[i] = slot.value
	}
}

// learn predicts and counts every symbol, and returns the masks of the right guesses and of the known contexts.
// As in NIST's tool, a context is taken for new wherever the one shorter is not known.
func (c *chain) learn(contexts []int32, symbols []byte, order int, shorterKnown plane) (hits, known plane) {
	hits = make(plane, len(shorterKnown))
	known = make(plane, len(shorterKnown))
	for i := order; i < len(symbols); i++ {
		if contexts[i] == 0 {
			continue
		}
		symbol, best := symbols[i], &c.favourite[contexts[i]]
		word, bit := uint(i)/64, uint(i)%64
		isKnown := shorterKnown[word] >> bit & oneIf(best.count > 0)
		known[word] |= isKnown << bit
		hits[word] |= isKnown & oneIf(best.symbol == symbol) << bit

		slot := c.counts.find(contexts[i], symbol)
		if slot.value == 0 || isKnown == 0 {
			if c.counters == maxCounters {
				continue
			}
			c.counters++
		}
		if slot.value == 0 {
			slot = c.counts.insert(contexts[i], symbol, 1)
		} else {
			slot.value++
		}
		if slot.value > best.count || slot.value == best.count && symbol > best.symbol {
			*best = favourite{slot.value, symbol}
		}
	}
	return hits, known
}
