package main

import (
	"math/bits"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func packKernels() {
	for _, w := range tiers {
		function(w.name("unpack"), "func(words []uint64, bytes []byte, skip int)", func() { unpack(w) })
		function(w.name("pack"), "func(bytes []byte, words []uint64)", func() {
			mirrorAll(w, byteMirror(w), base("bytes"), base("words"), length("words"))
		})
		function(w.name("swapReversed"), "func(a, b []uint64)", func() { swapReversed(w) })
	}
}

// byteMirror returns a function that reverses the bits of each byte in a vector.
func byteMirror(w width) func(v VecVirtual) VecVirtual {
	if w == avx512 {
		mirror := w.splat(0x8040201008040201)
		return func(v VecVirtual) VecVirtual { return affine(mirror, v) }
	}
	nibble := w.splat(0x0f0f0f0f0f0f0f0f)
	low := w.lookup("mirrorLow", func(i int) int { return int(bits.Reverse8(uint8(i))) })
	high := w.lookup("mirrorHigh", func(i int) int { return int(bits.Reverse8(uint8(i << 4))) })
	return func(v VecVirtual) VecVirtual {
		return w.xor(w.op(VPSHUFB, w.and(nibble, v), low), w.op(VPSHUFB, w.and(nibble, w.op(VPSRLQ, U8(4), v)), high))
	}
}

func mirrorAll(w width, mirror func(VecVirtual) VecVirtual, dst, src, words Register) {
	countDown(words, w.words(), func() {
		w.move(mirror(w.load(at(src, 0))), at(dst, 0))
		advance(int(w), dst, src)
	})
}

// unpack takes the bits that a skip leaves open from a second load, one byte further on.
func unpack(w width) {
	mirror := byteMirror(w)
	dst, src, words, skip := base("words"), base("bytes"), length("words"), arg("skip")
	TESTQ(skip, skip)
	unless(JNZ, func() { mirrorAll(w, mirror, dst, src, words) })
	rest := clone(U32(8))
	SUBQ(skip, rest)
	down, up, topByte := w.broadcast(skip), w.broadcast(rest), w.splat(0xff<<56)
	topBits := w.op(VPSLLVQ, up, topByte)
	countDown(words, w.words(), func() {
		first := w.op(VPSRLVQ, down, mirror(w.load(at(src, 0))))
		second := w.op(VPSLLVQ, up, mirror(w.load(at(src, 1))))
		w.move(w.xor(first, w.and(topBits, second)), at(dst, 0))
		advance(int(w), dst, src)
	})
}

func swapReversed(w width) {
	mirror := byteMirror(w)
	backwards := w.lookup("backwards", func(i int) int { return 15 - i })
	reversed := func(m Mem) VecVirtual {
		v := w.op(VPSHUFB, backwards, mirror(w.load(m)))
		if w == avx512 {
			return w.op(VSHUFI64X2, U8(0x1b), v, v)
		}
		return w.op(VPERMQ, U8(0x4e), v)
	}
	a, b := base("a"), sum(base("b"), inBytes(length("b")))
	countDown(length("a"), w.words(), func() {
		advance(-int(w), b)
		first, last := reversed(at(a, 0)), reversed(at(b, 0))
		w.move(last, at(a, 0))
		w.move(first, at(b, 0))
		advance(int(w), a)
	})
}
