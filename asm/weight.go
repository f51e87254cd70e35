package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func weightKernels() {
	for _, w := range tiers {
		function(w.name("laneWeights"), "func(weights *[8]uint64, bytes []byte)", func() { laneWeights(w) })
	}
}

// laneWeights keeps one vector of counts for each lane, and adds up its words at the end.
func laneWeights(w width) {
	p, left := base("bytes"), length("bytes")
	counts, zero := vectors(8, func(int) VecVirtual { return w.zero() }), w.zero()
	ones := w.splat(0x0101010101010101)
	countDown(left, int(w), func() {
		v := w.load(at(p, 0))
		for lane, count := range counts {
			VPADDQ(sumOfBytes(w, w.and(ones, w.op(VPSRLQ, U8(7-lane), v)), zero), count, count)
		}
		advance(int(w), p)
	})
	out := arg("weights")
	for first := 0; first < 8; first += w.words() {
		rows := w.transposeWords(counts[first : first+w.words()])
		for _, row := range rows[1:] {
			VPADDQ(row, rows[0], rows[0])
		}
		w.move(w.op(VPADDQ, at(out, 8*first), rows[0]), at(out, 8*first))
	}
}

func sumOfBytes(w width, v, zero VecVirtual) VecVirtual {
	total := w.vec()
	VPSADBW(zero, v, total)
	return total
}
