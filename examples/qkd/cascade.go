package main

import (
	"math/rand/v2"
	"slices"
)

// Four passes are usual. Later ones have long blocks, so they leak little, and catch stray pairs.
const passes = 8

type block struct {
	positions []int
	odd       bool // it holds an odd number of errors
}

// cascade corrects Bob's key in place by Brassard and Salvail's protocol, and returns how many bits
// it flipped. All that it learns of Alice's key comes from ask, which gives her parity of some
// positions. Errors may remain, which is what key confirmation is for.
func cascade(key []byte, errorRate float64, random *rand.Rand, ask func(positions []int) byte) (corrected int) {
	differs := func(positions []int) bool { return ask(positions) != parity(key, positions) }
	var blockOf [][]*block // by pass, then by position

	// A first block holds 0.73 errors on average. The floor is for a sample that missed them all.
	size := int(0.73 / max(errorRate, 0.002))
	for range passes {
		size = max(1, min(size, len(key)/2))
		blocks := make([]*block, len(key))
		var pending []*block
		for positions := range slices.Chunk(random.Perm(len(key)), size) {
			b := &block{positions, differs(positions)}
			for _, i := range positions {
				blocks[i] = b
			}
			pending = append(pending, b)
		}
		blockOf = append(blockOf, blocks)

		for len(pending) > 0 {
			b := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			if !b.odd {
				continue
			}
			i := bisect(b.positions, differs)
			key[i] ^= 1
			corrected++
			// Backtrack: the flip uncovers a second error in each block that had looked right.
			// The shortest blocks are the cheapest to search, so they go on top.
			for _, earlier := range slices.Backward(blockOf) {
				earlier[i].odd = !earlier[i].odd
				pending = append(pending, earlier[i])
			}
		}
		size *= 2
	}
	return corrected
}

// bisect finds an error among positions that hold an odd number of them.
func bisect(positions []int, differs func([]int) bool) int {
	for len(positions) > 1 {
		if half := len(positions) / 2; differs(positions[:half]) {
			positions = positions[:half]
		} else {
			positions = positions[half:]
		}
	}
	return positions[0]
}

func parity(key []byte, positions []int) (sum byte) {
	for _, i := range positions {
		sum ^= key[i]
	}
	return sum
}
