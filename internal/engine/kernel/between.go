package kernel

import (
	"encoding/binary"
	"math/bits"
)

// The entries take a multiple of 64 bytes.
var countBetween = portable(countBetweenGeneric)

// CountBetween sees bytes as unsigned numbers of width 1, 2, 4 or 8 bytes, and counts those from low
// to high. Both bounds fit in that width, and low ≤ high. It ignores an incomplete last number.
func (t Tier) CountBetween(bytes []byte, width int, bigEndian bool, low, high uint64) int {
	require((width == 1 || width == 2 || width == 4 || width == 8) && low <= high && high>>(8*width) == 0)
	n := len(bytes) &^ 63
	count := countBetween[t](bytes[:n], width, bigEndian, low, high)
	if rest := bytes[n : len(bytes)/width*width]; len(rest) > 0 {
		var tail [64]byte
		copy(tail[:], rest)
		count += countBetweenGeneric(tail[:], width, bigEndian, low, high)
		clear(tail[:])
		_, paddingCounted := bits.Sub64(low, 1, 0) // 1 if low is 0
		count -= (len(tail) - len(rest)) / width * int(paddingCounted)
	}
	return count
}

// countBetweenGeneric compares all the numbers in a word at once.
func countBetweenGeneric(bytes []byte, width int, bigEndian bool, low, high uint64) (count int) {
	top := (8*width - 1) & 63
	ones := ^uint64(0) / (^uint64(0) >> (63 - top)) // 1 in each number
	tops := ones << top

	// atLeast sets the top bit of each number in which a ≥ b. Where the top bits agree, the lower bits
	// decide: subtracting them borrows from a top bit that was set for the purpose, and never further.
	atLeast := func(a, b uint64) uint64 { return (a&^b | ((a|tops)-b&^tops)&^(a^b)) & tops }
	lows, highs := low*ones, high*ones
	for ; len(bytes) >= 8; bytes = bytes[8:] {
		word := binary.LittleEndian.Uint64(bytes)
		if bigEndian {
			word = bits.ReverseBytes64(word)
		}
		inside := (atLeast(word, lows) & atLeast(highs, word)) >> top
		count += int(inside * ones >> (63 - top)) // the product's last number is the sum of all
	}
	return count
}
