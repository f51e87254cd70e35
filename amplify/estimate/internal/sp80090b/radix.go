package sp80090b

import (
	"context"
	"slices"
)

const (
	bucketBits = 12 // by which all suffixes are first divided
	keyBits    = 24 // by which a group of them is sorted in each round

	// Beyond these limits, sorting by induction is cheaper.
	maxRounds     = 8 // on average, for each suffix
	maxSharedBits = 1 << 15
	minBuckets    = 4 // no bucket may hold more than one part in so many
)

// sortByRadix sorts the suffixes of a text into order. The suffixes of noise differ early, and this is then several
// times as fast as sortByInduction. Otherwise it gives up within linear time, and returns false.
func sortByRadix(ctx context.Context, text *packed, order []int32) bool {
	bucketOf := func(suffix int32) uint64 { return text.word(suffix, 0) >> (64 - bucketBits) }
	var next [1 << bucketBits]int32
	for suffix := range int32(text.length) {
		next[bucketOf(suffix)]++
	}
	largest := int(slices.Max(next[:]))
	if largest > text.length/minBuckets {
		return false
	}
	countsToStarts(next[:])
	for suffix := int32(text.length) - 1; suffix >= 0; suffix-- {
		bucket := bucketOf(suffix)
		order[next[bucket]] = suffix
		next[bucket]++
	}

	r := radixSorter{text: text, keysLeft: maxRounds * text.length}
	entries, spare := make([]uint64, largest), make([]uint64, largest)
	var start int32
	for _, end := range next {
		if ctx.Err() != nil || !r.sort(order[start:end], bucketBits, entries, spare) {
			return false
		}
		start = end
	}
	return true
}

// countsToStarts replaces each count by the sum of those before it.
func countsToStarts(counts []int32) {
	var sum int32
	for i, count := range counts {
		counts[i] = sum
		sum += count
	}
}

type radixSorter struct {
	text     *packed
	keysLeft int
}

// sort sorts a group of suffixes that agree in so many bits, and are listed from the shortest to the longest.
// It uses as much of the two scratch slices as the group is long.
func (r *radixSorter) sort(group []int32, agreedBits int, entries, spare []uint64) bool {
	for len(group) > 0 && r.text.bitsOf(group[0]) <= agreedBits {
		group = group[1:] // it has ended, and so is in its place
	}
	r.keysLeft -= len(group)
	if r.keysLeft < 0 || agreedBits > maxSharedBits {
		return false
	}
	entries, spare = entries[:len(group)], spare[:len(group)]
	for i, suffix := range group {
		key := r.text.word(suffix, agreedBits) >> (64 - keyBits)
		entries[i] = key<<32 | uint64(^uint32(suffix))
	}
	entries, spare = sortEntries(entries, spare)

	start := 0
	for i, entry := range entries {
		group[i] = int32(^uint32(entry))
		if i+1 < len(entries) && entries[i+1]>>32 == entry>>32 {
			continue
		}
		if i > start && !r.sort(group[start:i+1], agreedBits+keyBits, entries[start:], spare[start:]) {
			return false
		}
		start = i + 1
	}
	return true
}

// sortEntries sorts numbers whose low halves ascend, and whose high halves are keys. It may swap its slices.
func sortEntries(entries, spare []uint64) (sorted, other []uint64) {
	const few = 48
	if len(entries) < few {
		slices.Sort(entries)
		return entries, spare
	}
	var next [keyBits / 8][256]int32
	for _, entry := range entries {
		next[0][byte(entry>>32)]++
		next[1][byte(entry>>40)]++
		next[2][byte(entry>>48)]++
	}
	for digit := range next {
		next := &next[digit]
		countsToStarts(next[:])
		for _, entry := range entries {
			b := byte(entry >> ((32 + 8*uint(digit)) % 64))
			spare[next[b]] = entry
			next[b]++
		}
		entries, spare = spare, entries
	}
	return entries, spare
}
