package kernel

import "encoding/binary"

var laneWeights = portable(laneWeightsGeneric)

// AddLaneWeights counts, for each position in a byte, the bytes that have that bit set, and adds the
// counts to weights. Position 0 is the most significant.
func (t Tier) AddLaneWeights(weights *[8]uint64, bytes []byte) {
	n := len(bytes) &^ 63
	laneWeights[t](weights, bytes[:n])
	if n < len(bytes) {
		var tail [64]byte
		copy(tail[:], bytes[n:])
		laneWeightsGeneric(weights, tail[:])
		clear(tail[:])
	}
}

// laneWeightsGeneric takes a multiple of 8 bytes. It counts in the bytes of a word, for as long as
// the sum of the eight counts fits in one.
func laneWeightsGeneric(weights *[8]uint64, bytes []byte) {
	const ones = 0x0101010101010101
	for len(bytes) > 0 {
		piece := bytes[:min(len(bytes), 31*8)]
		bytes = bytes[len(piece):]
		for lane := range weights {
			var counts uint64
			for p := piece; len(p) >= 8; p = p[8:] {
				counts += binary.LittleEndian.Uint64(p) >> ((7 - lane) & 7) & ones
			}
			weights[lane] += counts * ones >> 56
		}
	}
}
