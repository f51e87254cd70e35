package plausible

import (
	"math"
	"math/bits"
)

// laneCounts are the numbers of lanes that a codeword may name. Each divides the one before.
var laneCounts = [...]int{64, 32, 16, 8, 1}

// A tally counts the set bits of a string at each place in a word.
type tally struct {
	ones [64]int64
	bits int64
}

// add counts so many more bits, past which the words are zero. Only the last call may end inside a word.
func (t *tally) add(words []uint64, bits int) {
	const lowBits = 0x0101010101010101
	t.bits += int64(bits)
	for len(words) > 0 {
		piece := words[:min(len(words), 255)] // so that a count fits in a byte
		words = words[len(piece):]
		var c0, c1, c2, c3, c4, c5, c6, c7 uint64
		for _, w := range piece {
			c0, c1, c2, c3 = c0+w&lowBits, c1+w>>1&lowBits, c2+w>>2&lowBits, c3+w>>3&lowBits
			c4, c5, c6, c7 = c4+w>>4&lowBits, c5+w>>5&lowBits, c6+w>>6&lowBits, c7+w>>7&lowBits
		}
		for bit, counts := range [8]uint64{c0, c1, c2, c3, c4, c5, c6, c7} {
			for place := bit; place < 64; place += 8 {
				t.ones[place] += int64(counts & 0xff)
				counts >>= 8
			}
		}
	}
}

// A measure returns what some lanes save on writing their bits out, before their weights are paid for.
// They hold a string of so many bits.
type measure func(ones []int64, bits int64) float64

// exactSaving is Σ n_b·(1 - h(w_b/n_b)), rounded down.
func exactSaving(ones []int64, bits int64) float64 {
	saving := float64(bits)*(1-1e-13) - 1e-9
	for lane, w := range ones {
		n := laneBits(bits, lane, len(ones))
		saving -= timesLog2(n) - timesLog2(w) - timesLog2(n-w)
	}
	return saving
}

// mostSaving is a quick upper bound, from h(p) ≥ 1 - (1 - 2p)². For a uniform string it is about the
// number of lanes, and for independent bits it is less than the min-entropy that they lack.
func mostSaving(ones []int64, bits int64) float64 {
	var squares float64
	for lane, w := range ones {
		excess := float64(laneBits(bits, lane, len(ones)) - 2*w)
		squares += excess * excess
	}
	return squares / float64(max(1, bits/int64(len(ones))))
}

// laneBits returns the length of a lane. The number of lanes is a power of two.
func laneBits(length int64, lane, lanes int) int64 {
	return (length + int64(lanes-1-lane)) >> bits.TrailingZeros(uint(lanes))
}

// A price returns what the weights of so many lanes cost, in a string of so many bits.
type price func(lanes int, bits int64) float64

// exactPrice is Σ log2(n_b + 1).
func exactPrice(lanes int, bits int64) (total float64) {
	for lane := range lanes {
		total += math.Log2(float64(laneBits(bits, lane, lanes) + 1))
	}
	return total
}

// leastPrice is a quick lower bound.
func leastPrice(lanes int, length int64) float64 {
	shortest := uint64(length) / uint64(lanes)
	return float64(lanes * (bits.Len64(shortest+1) - 1))
}

// best returns the most that any number of lanes saves, after its price.
func (t *tally) best(saving measure, cost price) float64 {
	ones := t.ones
	best := math.Inf(-1)
	before := len(ones)
	for _, lanes := range laneCounts {
		for place := lanes; place < before; place++ {
			ones[place&(lanes-1)] += ones[place]
		}
		before = lanes
		best = max(best, saving(ones[:lanes], t.bits)-cost(lanes, t.bits)) // max does not branch
	}
	return best
}

// savingAbove returns the most that some number of lanes saves, or 0 unless that is more than so many bits. For
// a string with the stated entropy, the quick bounds all but surely decide that, and so its time is always the same.
func (t *tally) savingAbove(bits float64) float64 {
	if t.best(mostSaving, leastPrice) <= bits {
		return 0
	}
	return above(bits, t.best(exactSaving, exactPrice))
}

func above(bits, saving float64) float64 {
	if saving > bits {
		return saving
	}
	return 0
}
