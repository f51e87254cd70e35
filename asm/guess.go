package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func guessKernels() {
	for _, w := range tiers {
		function(w.name("guess"), "func(guesses [][2]uint32, beliefs []int16, certainty int)", func() { guess(w) })
	}
}

func guess(w width) {
	guesses, beliefs := base("guesses"), base("beliefs")
	certainty := w.op(VPBROADCASTW, w.broadcast(arg("certainty")).AsX())
	countDown(length("guesses"), 1, func() {
		column := vectors(laneBytes/int(w), func(i int) VecVirtual { return w.load(at(beliefs, i*int(w))) })
		leads := vectors(len(column), func(i int) VecVirtual { return w.op(VPSUBW, certainty, w.op(VPABSW, column[i])) })
		w.storeSigns(column, at(guesses, 0))
		w.storeSigns(leads, at(guesses, 4))
		advance(8, guesses)
		advance(laneBytes, beliefs)
	})
}

// storeSigns stores the top bits of 32 lanes as a word.
func (w width) storeSigns(v []VecVirtual, m Mem) {
	if w == avx512 {
		signs := K()
		VPMOVW2M(v[0], signs)
		KMOVD(signs, m)
		return
	}
	signs := GP32()
	VPMOVMSKB(w.op(VPERMQ, U8(0xd8), w.op(VPACKSSWB, v[1], v[0])), signs) // packing interleaves the halves
	MOVL(signs, m)
}
