package sp80090b

import (
	"context"
	"math/bits"
)

const (
	maxContext  = 16
	maxContexts = 65536
)

// LZ78Y is the estimate of §6.3.10. A dictionary takes in the contexts of the latest 16 down to 1 symbols until
// it is full, and counts what follows each. The highest count among the present contexts predicts. A tie goes
// to the longest context, and within it to the greatest symbol.
//
// A context enters no earlier than the shorter ones that it ends in, so none of its counts exceeds theirs. It is
// therefore enough to count for the shortest, and to know which longer ones have shared every one of a count's
// occurrences: only those can tie with it.
func (s *Sequence) LZ78Y(ctx context.Context) float64 {
	d := newDictionary(s)
	var t tally
	for start := 0; start < s.Len() && ctx.Err() == nil; start += 64 {
		var hits uint64
		for i := max(start, maxContext); i < min(start+64, s.Len()); i++ {
			hits |= d.learn(i) << (uint(i) % 64)
		}
		t.add(hits, steps(start, 0, s.Len())&^hits)
	}
	return t.estimate(s.Len()-maxContext-1, s.alphabet)
}

type dictionary struct {
	text     string
	contexts map[string]struct{}
	endings  []ending // by symbol
}

func newDictionary(s *Sequence) *dictionary {
	d := &dictionary{
		text:     string(s.symbols),
		contexts: map[string]struct{}{},
		endings:  make([]ending, s.alphabet),
	}
	for x := range d.endings {
		d.endings[x].followers = make([]follower, s.alphabet)
	}
	return d
}

// An ending has the counts of the shortest context that ends in one symbol. That is the symbol alone, unless
// the dictionary filled up just as the symbol first appeared.
type ending struct {
	length    int // of that context, or 0 if there is none
	followers []follower
	best      uint64 // the highest count<<8 | symbol
	contested bool   // whether a longer context shares a follower with the highest count
}

// A follower is a symbol after an ending.
type follower struct {
	count  int32
	first  int32  // where it first occurred
	shared uint32 // bit j: the longer context of length j was in the dictionary and present at every occurrence
}

// learn counts symbol i, and returns 1 if it was predicted.
func (d *dictionary) learn(i int) (hit uint64) {
	e := &d.endings[d.text[i-1]]
	if len(d.contexts) < maxContexts {
		d.admit(i, e)
	}
	if e.length != 1 && (e.length == 0 || !d.has(i, e.length)) {
		return 0
	}
	symbol := d.text[i]
	prediction := byte(e.best)
	if e.contested {
		prediction = d.breakTie(i, e)
	}
	hit = oneIf(prediction == symbol) & oneIf(e.best > 0)

	f := &e.followers[symbol]
	if f.count == 0 {
		f.first = int32(i)
		for length := e.length + 1; length <= maxContext; length++ {
			f.shared |= uint32(oneIf(d.has(i, length))) << length
		}
	}
	f.count++
	if f.shared != 0 || e.contested {
		f.shared = d.stillShared(i, f)
		lead := f.count - int32(e.best>>8)
		e.contested = e.contested && lead <= 0 || f.shared != 0 && lead >= 0
	}
	e.best = max(e.best, uint64(f.count)<<8|uint64(symbol))
	return hit
}

func (d *dictionary) has(i, length int) bool {
	_, ok := d.contexts[d.text[i-length:i]]
	return ok
}

// admit adds the new contexts before symbol i, longest first, while there is room.
func (d *dictionary) admit(i int, e *ending) {
	for length := maxContext; length > 0 && len(d.contexts) < maxContexts && !d.has(i, length); length-- {
		d.contexts[d.text[i-length:i]] = struct{}{}
		if e.length == 0 || length < e.length {
			e.length = length
		}
	}
}

// stillShared returns those of a follower's shared contexts that are also present before symbol i.
func (d *dictionary) stillShared(i int, f *follower) uint32 {
	first := int(f.first)
	if f.shared == 0 || d.text[i-maxContext:i] == d.text[first-maxContext:first] {
		return f.shared
	}
	length := 1
	for d.text[i-length] == d.text[first-length] {
		length++
	}
	return f.shared & (1<<length - 1)
}

// breakTie returns the follower with the highest count that the longest context predicts.
func (d *dictionary) breakTie(i int, e *ending) (prediction byte) {
	longest := 0
	for symbol := range e.followers {
		if f := &e.followers[symbol]; f.count == int32(e.best>>8) {
			if length := bits.Len32(d.stillShared(i, f)); length >= longest {
				prediction, longest = byte(symbol), length
			}
		}
	}
	return prediction
}
