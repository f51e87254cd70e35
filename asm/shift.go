package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func shiftKernels() {
	const signature = "func(dst, src []byte, skip int)"
	function("copyShiftedAVX2", signature, func() { shifted(false) })
	function("addShiftedAVX2", signature, func() { shifted(true) })
}

// shifted computes byte i as src[i]<<skip | src[i+1]>>(8-skip). There is no shift of bytes, so it shifts
// words, and a mask picks from each the bits that stayed within their byte.
//
// It takes at least one vector. The last may overlap the one before, so it is computed first, while dst
// is unchanged.
func shifted(adds bool) {
	const w = avx2
	dst, src, skip := base("dst"), base("src"), arg("skip")
	rest := clone(U32(8))
	SUBQ(skip, rest)
	up, down := w.broadcast(skip), w.broadcast(rest)
	fromFirst := w.op(VPBROADCASTB, w.op(VPSLLVQ, up, w.splat(0xff)).AsX())
	vector := func(i Register) VecVirtual {
		first := w.op(VPSLLVQ, up, w.load(indexed(src, i)))
		second := w.op(VPSRLVQ, down, w.load(indexed(src, i).Offset(1)))
		v := w.xor(second, w.and(fromFirst, w.xor(first, second)))
		if adds {
			w.xorTo(indexed(dst, i), v)
		}
		return v
	}
	end := length("dst")
	advance(-int(w), end)
	last := vector(end)
	sweep(end, int(w), func(i Register) { w.move(vector(i), indexed(dst, i)) })
	w.move(last, indexed(dst, end))
}
