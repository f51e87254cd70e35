package main

import (
	. "github.com/mmcloughlin/avo/build"
)

func planeKernels() {
	for _, m := range multipliers {
		function("innerProducts"+m.tier, "func(sums, x, y []uint64, run int)", func() { innerProducts(m.width) })
		function("addScaled"+m.tier, "func(lo, hi, x []uint64, c uint64)", func() { addScaled(m.width) })
	}
}

func innerProducts(w width) {
	sums, x, y, run := base("sums"), base("x"), base("y"), arg("run")
	countDown(length("sums"), 2, func() {
		total := w.zero()
		countDown(clone(run), 8, func() {
			for offset := 0; offset < 64; offset += int(w) {
				a, b := w.load(at(x, offset)), w.load(at(y, offset))
				w.xor2To(w.clmul(a, 0, b, 0), w.clmul(a, 1, b, 1), total)
			}
			advance(64, x, y)
		})
		sse.move(w.fold(total), at(sums, 0))
		advance(16, sums)
	})
}

func addScaled(w width) {
	lo, hi, x := base("lo"), base("hi"), base("x")
	c := w.broadcast(arg("c"))
	countDown(length("x"), w.words(), func() {
		v := w.load(at(x, 0))
		even, odd := w.clmul(v, 0, c, 0), w.clmul(v, 1, c, 0)
		w.xorMemory(w.op(VPUNPCKLQDQ, odd, even), at(lo, 0))
		w.xorMemory(w.op(VPUNPCKHQDQ, odd, even), at(hi, 0))
		advance(int(w), lo, hi, x)
	})
}
