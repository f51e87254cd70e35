package main

import (
	"math/bits"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func matrixKernels() {
	for _, w := range tiers {
		function(w.name("dot"), "func(a, b []byte) uint64", func() { dot(w) })
	}
	function("addRowsAVX2", addRowsSignature, addRows)
	function("toPlanesAVX512", toPlanesSignature, toPlanes)
	function("addPlanesAVX512", addPlanesSignature, addPlanes)
}

const (
	addRowsSignature = "func(dst []uint64, dstStride int, picks, src []uint64, srcStride, srcRows int, " +
		"sums *[2048]uint64)"
	toPlanesSignature  = "func(planes, rows []uint64, rowStride, rowPlanes int)"
	addPlanesSignature = "func(rows []uint64, rowStride, rowPlanes int, tiles, planes []uint64, planeCount int)"
)

func toPlanes() {
	rowsToPlanes(newPlaneShuffler(), avx512.splat(0x0102040810204080), arg("rowPlanes"))
}

func addPlanes() {
	planesToRows(newPlaneShuffler(), arg("planeCount"), func(v VecVirtual, m Mem) { avx512.xorMemory(v, m) })
}

// dot prefetches a, which comes from main memory, because hardware prefetching stops at each page's end.
func dot(w width) {
	a, b, total := base("a"), base("b"), w.zero()
	countDown(length("a"), 64, func() {
		PREFETCHT0(at(a, 1536))
		for offset := 0; offset < 64; offset += int(w) {
			w.xorTo(w.and(at(b, offset), w.load(at(a, offset))), total)
		}
		advance(64, a, b)
	})
	pair, lo, hi := w.fold(total), GP64(), GP64()
	VMOVQ(pair, lo)
	VPEXTRQ(U8(1), pair, hi)
	XORQ(hi, lo)
	Store(lo, ReturnIndex(0))
}

// addRows makes the sixteen sums of each four rows in Gray-code order, then looks them up.
func addRows() {
	const w = avx2
	src, srcStride, table := base("src"), inBytes(arg("srcStride")), arg("sums")
	countDown(arg("srcRows"), 4, func() {
		rows := vectors(8, func(i int) VecVirtual {
			v := w.load(at(src, 32*(i%2)))
			if i%2 == 1 {
				ADDQ(srcStride, src)
			}
			return v
		})
		for part := range 2 {
			total := w.zero()
			for i := range 16 {
				if i > 0 {
					w.xorTo(rows[2*bits.TrailingZeros(uint(i))+part], total)
				}
				w.move(total, at(table, 64*(i^i>>1)+32*part))
			}
		}
		advance(16*64, table)
	})

	dst, dstStride, picks := base("dst"), inBytes(arg("dstStride")), base("picks")
	sums, srcRows, nibbles := arg("sums"), arg("srcRows"), clone(U64(0x7878787878787878))
	countDown(length("picks"), 1, func() {
		// Each byte of these is 8 times an even or an odd nibble of the pick: the offset of a sum, in words.
		even := clone(at(picks, 0))
		odd := clone(even)
		SHLQ(U8(3), even)
		SHRQ(U8(1), odd)
		ANDQ(nibbles, even)
		ANDQ(nibbles, odd)
		offsets := []Register{even, odd}

		totals := []VecVirtual{w.load(at(dst, 0)), w.load(at(dst, 32))}
		done := newLabel("done")
		for group := range 16 {
			if group%4 == 0 {
				CMPQ(srcRows, I32(4*group))
				JLE(LabelRef(done))
			}
			offset := GP64()
			MOVBLZX(offsets[group%2].(GPVirtual).As8(), offset.As32())
			SHRQ(U8(8), offsets[group%2])
			for part, total := range totals {
				w.xorTo(Mem{Base: sums, Index: offset, Scale: 8, Disp: 16*64*group + 32*part}, total)
			}
		}
		Label(done)
		for part, total := range totals {
			w.move(total, at(dst, 32*part))
		}
		ADDQ(dstStride, dst)
		advance(8, picks)
	})
}
