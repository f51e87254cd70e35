package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/reg"
)

func columnKernels() {
	for _, m := range multipliers {
		function("column"+m.tier, "func(x, s []byte) (hi, lo uint64)", func() { column(m.width) })
	}
}

// column walks forward through x and backward through s. Reversing the bytes of a 128-bit lane makes
// its two words little-endian, and swaps them in both factors alike.
func column(w width) {
	x, bytes := base("x"), length("x")
	s := sum(base("s"), bytes)
	reverse := w.lookup("reverseLane", func(i int) int { return 15 - i })
	total := w.zero()
	sweep(bytes, int(w), func(i Register) {
		advance(-int(w), s)
		a := w.op(VPSHUFB, reverse, w.load(indexed(x, i)))
		b := w.reverseLanes(w.op(VPSHUFB, reverse, w.load(at(s, 0))))
		w.xor2To(w.clmul(a, 0, b, 1), w.clmul(a, 1, b, 0), total)
	})
	returnWords(w.fold(total), "lo", "hi")
}
