package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func middleKernels() {
	for _, m := range multipliers {
		function("middleProduct"+m.tier, "func(y, x, s []uint64)", func() { middleProduct(m.width) })
	}
	function("clmulAVX2", "func(a, b uint64) (hi, lo uint64)", func() {
		a, b := XMM(), XMM()
		VMOVQ(arg("a"), a)
		VMOVQ(arg("b"), b)
		returnWords(sse.clmul(a, 0, b, 0), "lo", "hi")
	})
}

// middleProduct computes one vector of columns at a time. Each 128-bit lane multiplies two words
// of x by a 2×2 Toeplitz matrix with three products:
//
//	s₀·x₀ + s₋₁·x₁ = s₀·(x₀ + x₁) + (s₋₁ + s₀)·x₁
//	s₁·x₀ + s₀·x₁  = s₀·(x₀ + x₁) + (s₀ + s₁)·x₀
func middleProduct(w width) {
	y, x, xBytes := base("y"), base("x"), inBytes(length("x"))
	s := sum(base("s"), xBytes)

	// The column before the first gives only its upper word, as a carry.
	carry, p := w.zero(), clone(s)
	sweep(xBytes, int(w), func(i Register) {
		advance(-int(w), p)
		a, b := w.load(indexed(x, i)), w.reverseLanes(w.load(at(p, 0)))
		w.xor2To(w.clmul(a, 0, b, 1), w.clmul(a, 1, b, 0), carry)
	})
	carry = w.spread(w.fold(carry))

	countDown(length("y"), w.words(), func() {
		shared, even, odd, p := w.zero(), w.zero(), w.zero(), clone(s)
		sweep(xBytes, 32, func(i Register) {
			terms := func(pair int) (shared, even, odd VecVirtual) {
				a, b := w.broadcast128(indexed(x, i).Offset(16*pair)), w.load(at(p, -16*pair))
				differences := w.xor(at(p, -16*pair-8), b)
				return w.clmul(w.xor(w.op(VPSHUFD, U8(0x4e), a), a), 0, b, 0),
					w.clmul(a, 1, differences, 0), w.clmul(a, 0, differences, 1)
			}
			shared0, even0, odd0 := terms(0)
			shared1, even1, odd1 := terms(1)
			w.xor2To(shared0, shared1, shared)
			w.xor2To(even0, even1, even)
			w.xor2To(odd0, odd1, odd)
			advance(-32, p)
		})
		w.xorTo(shared, even)
		w.xorTo(shared, odd)
		out, hi := w.op(VPUNPCKLQDQ, odd, even), w.op(VPUNPCKHQDQ, odd, even)
		w.xorTo(w.align(carry, hi, w.words()-1), out)
		w.move(out, at(y, 0))
		w.move(hi, carry)
		advance(int(w), y, s)
	})
}
