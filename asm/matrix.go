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
	countDown(length("picks"), 1, func() {
		pick := clone(at(picks, 0))
		ROLQ(U8(6), pick)
		totals := []VecVirtual{w.load(at(dst, 0)), w.load(at(dst, 32)), w.zero(), w.zero()}
		table := arg("sums")
		countDown(arg("srcRows"), 16, func() {
			for group := range 4 {
				offset := clone(pick)
				ANDQ(U32(15*64), offset)
				RORQ(U8(4), pick)
				for part := range 2 {
					w.xorTo(indexed(table, offset).Offset(16*64*group+32*part), totals[group%2*2+part])
				}
			}
			advance(4*16*64, table)
		})
		for part := range 2 {
			w.move(w.xor(totals[part], totals[2+part]), at(dst, 32*part))
		}
		ADDQ(dstStride, dst)
		advance(8, picks)
	})
}
