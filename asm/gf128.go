package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func gf128Kernels() {
	for _, m := range multipliers {
		function("horner128"+m.tier, "func(lo, hi uint64, blocks []byte, powers *[32][2]uint64) (sumLo, sumHi uint64)",
			func() { horner128(m.width) })
	}
	function("mul128AVX2", "func(aLo, aHi, bLo, bHi uint64) (sumLo, sumHi uint64)", func() {
		p := newProduct128(sse)
		p.add(element("aLo", "aHi"), element("bLo", "bHi"))
		returnWords(p.reduce(), "sumLo", "sumHi")
	})
}

func element(lo, hi string) VecVirtual {
	v := XMM()
	VMOVQ(arg(lo), v)
	VPINSRQ(U8(1), arg(hi), v, v)
	return v
}

func returnWords(v VecVirtual, names ...string) {
	for i, name := range names {
		word := GP64()
		VPEXTRQ(U8(i), v, word)
		Store(word, Return(name))
	}
}

// A product128 is a sum of products of 128-bit polynomials: lo + mid·x^64 + hi·x^128.
type product128 struct {
	width
	lo, mid, hi VecVirtual
}

func newProduct128(w width) product128 { return product128{w, w.zero(), w.zero(), w.zero()} }

func (p product128) add(a, b VecVirtual) {
	p.xorTo(p.clmul(a, 0, b, 0), p.lo)
	p.xor2To(p.clmul(a, 0, b, 1), p.clmul(a, 1, b, 0), p.mid)
	p.xorTo(p.clmul(a, 1, b, 1), p.hi)
}

// reduce sums the lanes modulo x^128 + x^7 + x^2 + x + 1, folding hi into mid and mid into lo.
func (p product128) reduce() VecVirtual {
	tail := p.splat(0x87)
	foldInto := func(upper, lower VecVirtual) {
		shifted := p.vec()
		VPSLLDQ(U8(8), upper, shifted)
		p.xor2To(shifted, p.clmul(upper, 1, tail, 0), lower)
	}
	foldInto(p.hi, p.mid)
	foldInto(p.mid, p.lo)
	return p.fold(p.lo)
}

// horner128 takes 32 blocks at a time, with one reduction. The running sum joins the first block,
// which comes last so that the others need not wait for it.
func horner128(w width) {
	total, blocks, powers := element("lo", "hi"), base("blocks"), arg("powers")
	countDown(length("blocks"), 32*16, func() {
		p := newProduct128(w)
		for offset := 32*16 - int(w); offset >= 0; offset -= int(w) {
			v := w.load(at(blocks, offset))
			if offset == 0 {
				w.xorTo(w.widen(total), v) // writing total cleared the rest of its register
			}
			p.add(v, w.load(at(powers, offset)))
		}
		sse.move(p.reduce(), total)
		advance(32*16, blocks)
	})
	returnWords(total, "sumLo", "sumHi")
}
