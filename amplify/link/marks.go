package link

import "github.com/privamp/privamp/internal/keystore"

// A store remembers two marks of each recent block: hashes of its first and of its last bits. By those a link notices
// data that comes again under another number, as from a copy, a log that has grown, or windows that overlap.

const (
	// markBits all but surely differ from any other block's, unless the source is too poor to give a key.
	markBits = 960
	markBase = 0x9e3779b97f4a7c15
)

// marksOf returns those of a packed string, and reports whether it shares bits with an earlier block: if its start or
// its end has any of their marks, or if it holds the start or the end of the latest. Its time depends only on the
// length.
func marksOf(packed []byte, bits int, earlier keystore.Marks) (start, end uint64, isRepeated bool) {
	if bits < markBits {
		return 0, 0, false
	}
	weightOfOldest := uint64(1)
	for i := range markBits {
		start = start*markBase + 1 + uint64(bitAt(packed, i))
		weightOfOldest *= markBase
	}
	end = start
	differs := ^uint64(0) // in its top bit
	compare := func(difference uint64) { differs &= difference | -difference }
	for i := markBits; i < bits; i++ {
		end = end*markBase + (1 + uint64(bitAt(packed, i)) - weightOfOldest*uint64(1+bitAt(packed, i-markBits)))
		compare(end ^ earlier[0])
		compare(end ^ earlier[1])
	}
	for _, mark := range earlier {
		compare(start ^ mark)
		compare(end ^ mark)
	}
	return start, end, differs>>63 == 0
}
