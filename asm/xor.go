package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

func xorKernels() {
	for _, w := range tiers {
		function(w.name("xorRuns"), "func(dst, src []uint64, run, stride, count int)", func() { xorRuns(w) })
	}
}

// xorRuns takes short steps until the destination is aligned, since a store that straddles two
// cache lines costs more than a load that does.
func xorRuns(w width) {
	dst, src := base("dst"), base("src")
	run, stride := inBytes(arg("run")), inBytes(arg("stride"))
	countDown(arg("count"), 1, func() {
		d, s, left := clone(dst), clone(src), clone(run)
		step := func(size int) {
			if size == 8 {
				XORQ(clone(at(s, 0)), at(d, 0))
			} else {
				width(size).xorMemory(width(size).load(at(s, 0)), at(d, 0))
			}
			advance(size, d, s)
		}
		shortStep := func(size int) {
			CMPQ(left, I32(size))
			unless(JL, func() {
				step(size)
				advance(-size, left)
			})
		}
		for size := 8; size < int(w); size *= 2 {
			TESTQ(U32(size), d)
			unless(JZ, func() { shortStep(size) })
		}
		countDown(left, 2*int(w), func() {
			a, b := w.load(at(s, 0)), w.load(at(s, int(w)))
			w.xorMemory(a, at(d, 0))
			w.xorMemory(b, at(d, int(w)))
			advance(2*int(w), d, s)
		})
		for size := int(w); size >= 8; size /= 2 {
			shortStep(size)
		}
		ADDQ(stride, dst)
		ADDQ(stride, src)
	})
}
