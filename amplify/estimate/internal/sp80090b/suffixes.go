package sp80090b

import (
	"context"
	"encoding/binary"
	"math/bits"
)

// checkEvery is how many steps of a loop over suffixes pass between looks at the context.
const checkEvery = 1 << 20

// sharedPrefixes returns, for each suffix in sorted order, the length of the prefix that it shares with the one
// before, and then a 0. It takes linear time, and returns nil if the context is done.
func (s *Sequence) sharedPrefixes(ctx context.Context) []int32 {
	text := pack(s.symbols, len(s.planes))
	order := make([]int32, s.Len(), s.Len()+1)
	if sortByRadix(ctx, text, order) {
		text.compareNeighbours(ctx, order)
	} else {
		sortByInduction(ctx, s.symbols, s.alphabet, order)
		text.compareInTextOrder(ctx, order)
	}
	if ctx.Err() != nil {
		return nil
	}
	return append(order, 0)
}

// A packed text has its symbols side by side, most significant bit first, and then zeros.
type packed struct {
	bytes  []byte
	length int // in symbols
	width  int // of a symbol, in bits
}

func pack(symbols []byte, width int) *packed {
	bytes := make([]byte, 0, len(symbols)*width/8+16)
	pending, count := uint(0), 0
	for _, symbol := range symbols {
		pending = pending<<(width%16) | uint(symbol)
		count += width
		if count >= 8 {
			count -= 8
			bytes = append(bytes, byte(pending>>(count%8)))
		}
	}
	bytes = append(bytes, byte(pending<<(8-count)))
	return &packed{bytes: bytes[:cap(bytes)], length: len(symbols), width: width}
}

// wordBits is how many bits of a word are sure to be the text's.
const wordBits = 57

// word returns the bits of a suffix that follow its first so many.
func (t *packed) word(suffix int32, skipBits int) uint64 {
	at := uint(int(suffix)*t.width + skipBits)
	return binary.BigEndian.Uint64(t.bytes[at/8:]) << (at % 8)
}

// bitsOf returns the length of a suffix in bits.
func (t *packed) bitsOf(suffix int32) int { return (t.length - int(suffix)) * t.width }

// match returns how many symbols two suffixes share, given that they share so many.
func (t *packed) match(a, b, known int32) int32 {
	limit := t.bitsOf(max(a, b))
	matched := int(known) * t.width
	for more := wordBits; more == wordBits && matched < limit; matched += more {
		more = min(wordBits, bits.LeadingZeros64(t.word(a, matched)^t.word(b, matched)))
	}
	return int32(uint32(min(matched, limit)) / uint32(t.width))
}

// compareNeighbours replaces each sorted suffix by what it shares with the one before. It reads all that they share.
func (t *packed) compareNeighbours(ctx context.Context, order []int32) {
	before := int32(t.length) // the empty suffix
	for i, suffix := range order {
		if i%checkEvery == 0 && ctx.Err() != nil {
			return
		}
		order[i] = t.match(before, suffix, 0)
		before = suffix
	}
}

// compareInTextOrder is compareNeighbours in linear time, however much they share. It uses Kasai's observation
// that a suffix shares at most one symbol less with its neighbour than the suffix one longer does with its own.
func (t *packed) compareInTextOrder(ctx context.Context, order []int32) {
	if ctx.Err() != nil {
		return
	}
	bySuffix := make([]int32, len(order)) // first the neighbour, and then what is shared with it
	before := int32(t.length)
	for _, suffix := range order {
		bySuffix[suffix] = before
		before = suffix
	}
	var shared int32
	for suffix, before := range bySuffix {
		if suffix%checkEvery == 0 && ctx.Err() != nil {
			return
		}
		shared = t.match(before, int32(suffix), max(0, shared-1))
		bySuffix[suffix] = shared
	}
	for i, suffix := range order {
		order[i] = bySuffix[suffix]
	}
}
