package sp80090b

import (
	"context"
	"math/bits"
	"slices"
)

// sortByInduction sorts the suffixes of any text into order in linear time, by the SA-IS algorithm of Nong, Zhang
// and Chan. Package index/suffixarray has it too, but neither gives out its array nor stops for a context.
//
// A suffix rises if it is less than the next, and otherwise falls. A valley is one that rises after one that falls.
// Once the valleys are sorted, two passes induce the order of the rest. The same passes on valleys in any order sort
// the pieces of text from each valley to the next, and the ranks of those make a text of at most half the length,
// whose suffixes are in the order of the valleys.
func sortByInduction[T byte | int32](ctx context.Context, text []T, alphabet int, order []int32) {
	s := newInducer(text, alphabet)
	clear(order)
	ends := s.bucketEnds()
	valleys := 0
	for valley := range s.eachValley {
		ends[text[valley]]--
		order[ends[text[valley]]] = valley
		valleys++
	}
	if !s.induce(ctx, order) {
		return
	}

	sorted := order[:valleys]
	ranks, distinct := s.rankPieces(order, valleys)
	if distinct < valleys {
		sortByInduction(ctx, ranks, distinct, sorted)
		if ctx.Err() != nil {
			return
		}
		places := slices.AppendSeq(ranks[:0], s.eachValley)
		for i, index := range sorted {
			sorted[i] = places[index]
		}
	}

	clear(order[valleys:])
	ends = s.bucketEnds()
	for i, valley := range slices.Backward(sorted) {
		order[i] = 0
		ends[text[valley]]--
		order[ends[text[valley]]] = valley
	}
	s.induce(ctx, order)
}

// An inducer knows a text's valleys, and the bucket that the suffixes with each first symbol fill.
type inducer[T byte | int32] struct {
	text    []T
	valleys plane
	starts  []int32 // of each bucket, and then the end of the last
	cursors []int32
}

func newInducer[T byte | int32](text []T, alphabet int) *inducer[T] {
	s := &inducer[T]{
		text:    text,
		valleys: make(plane, len(text)/64+2),
		starts:  make([]int32, alphabet+1),
		cursors: make([]int32, alphabet),
	}
	var nextRises uint64 // the last suffix falls, to the empty one
	for next := uint(len(text)) - 1; next > 0; next-- {
		rises := oneIf(int32(text[next-1]) < int32(text[next])+int32(nextRises))
		s.valleys[next/64] |= nextRises &^ rises << (next % 64)
		nextRises = rises
	}
	for _, symbol := range text {
		s.starts[symbol]++
	}
	countsToStarts(s.starts)
	return s
}

func (s *inducer[T]) bucketStarts() []int32 {
	return append(s.cursors[:0], s.starts[:len(s.cursors)]...)
}
func (s *inducer[T]) bucketEnds() []int32 { return append(s.cursors[:0], s.starts[1:]...) }

func (s *inducer[T]) eachValley(yield func(int32) bool) {
	for i, word := range s.valleys {
		for ; word != 0; word &= word - 1 {
			if !yield(int32(64*i + bits.TrailingZeros64(word))) {
				return
			}
		}
	}
}

// induce fills order, which has valleys at the ends of their buckets and 0 elsewhere. It puts each falling suffix
// at the front of its bucket, in the order of the suffix one shorter, and then each rising one likewise at the back.
// It returns false if the context is done.
func (s *inducer[T]) induce(ctx context.Context, order []int32) bool {
	text := s.text
	fronts := s.bucketStarts()
	last := int32(len(text) - 1)
	order[fronts[text[last]]] = last
	fronts[text[last]]++
	for i, suffix := range order {
		if i%checkEvery == 0 && ctx.Err() != nil {
			return false
		}
		if suffix > 0 && text[suffix-1] >= text[suffix] {
			symbol := text[suffix-1]
			order[fronts[symbol]] = suffix - 1
			fronts[symbol]++
		}
	}
	backs := s.bucketEnds()
	for i, suffix := range slices.Backward(order) {
		if i%checkEvery == 0 && ctx.Err() != nil {
			return false
		}
		if suffix == 0 {
			continue
		}
		symbol, next := text[suffix-1], text[suffix]
		if symbol < next || symbol == next && int32(i) >= backs[next] { // only rising ones are behind the cursor
			backs[symbol]--
			order[backs[symbol]] = suffix - 1
		}
	}
	return true
}

// rankPieces moves the valleys to the front of order, which is sorted by their pieces. It returns the rank of each
// piece, in the order of the text and in the rest of order, and the number of different ranks.
func (s *inducer[T]) rankPieces(order []int32, valleys int) (ranks []int32, distinct int) {
	found := 0
	for _, suffix := range order {
		order[found] = suffix
		found += int(s.valleys[uint32(suffix)/64] >> (uint32(suffix) % 64) & 1)
	}
	// Valleys are never adjacent, so each has a cell of its own: first for the end of its piece, then for its rank.
	cells := order[valleys:]
	before := int32(0)
	for valley := range s.eachValley {
		if before > 0 {
			cells[before/2] = valley + 1
		}
		cells[valley/2] = valley // the last piece runs off the text. Left empty, it equals no other
		before = valley
	}
	var previous []T
	for _, valley := range order[:valleys] {
		piece := s.text[valley:cells[valley/2]]
		if distinct == 0 || !slices.Equal(piece, previous) {
			distinct++
		}
		cells[valley/2] = int32(distinct - 1)
		previous = piece
	}
	ranks = cells[:0]
	for valley := range s.eachValley {
		ranks = append(ranks, cells[valley/2])
	}
	return ranks, distinct
}
