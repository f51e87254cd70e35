package main

import (
	"math/bits"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// The GFNI kernels work on planes. A plane is eight rows of 512 columns, held with one byte for
// each column, so it fills eight vectors. VGF2P8AFFINEQB multiplies each byte by an 8×8 tile of
// the matrix, and with the data as its matrix it transposes 8×8 bits.

func encodeKernels() {
	const signature = "func(words []uint64, wordStride, wordCount int, rows []uint64, rowStride, rowPlanes int, tiles, planes []uint64)"
	function("encodeAVX512", signature, encode)
	function("decodeAVX512", signature, decode)
	function("addRowsAVX2", "func(dst []uint64, dstStride int, picks, src []uint64, srcStride, srcRows int, sums *[2048]uint64)", addRows)
}

const planeBytes = 512

// A planeShuffler holds the constants that take rows or words to planes and back.
type planeShuffler struct{ plain, mirrored, identity VecVirtual }

func newPlaneShuffler() planeShuffler {
	return planeShuffler{
		plain: avx512.load(constant("transposeBytes", 64, func(i int) int { return i%8*8 + i/8 })),
		// The instruction numbers the rows of a tile from its last byte.
		mirrored: avx512.load(constant("transposeBytesMirrored", 64, func(i int) int { return (7-i%8)*8 + i/8 })),
		identity: avx512.splat(0x8040201008040201),
	}
}

func affine(tile, bytes Op) VecVirtual { return avx512.op(VGF2P8AFFINEQB, U8(0), tile, bytes) }

// accumulate returns eight sums over the planes of term(plane, i), and moves the pointers along.
func accumulate(planeCount, plane, tiles Register, tileBytes int, terms func(p int) []VecVirtual) []VecVirtual {
	sums := vectors(8, func(int) VecVirtual { return avx512.zero() })
	countDown(clone(planeCount), 2, func() {
		even, odd := terms(0), terms(1)
		for i := range sums {
			avx512.xor2To(even[i], odd[i], sums[i])
		}
		advance(2*planeBytes, plane)
		advance(2*tileBytes, tiles)
	})
	return sums
}

func encode() {
	const w = avx512
	s := newPlaneShuffler()
	planeCount := arg("rowPlanes")

	rows, rowStride, plane := base("rows"), inBytes(arg("rowStride")), base("planes")
	row := strided(rowStride)
	repeat(planeCount, func() {
		for i, v := range w.transposeWords(vectors(8, func(i int) VecVirtual { return w.load(row(rows, i)) })) {
			w.move(affine(w.op(VPERMB, v, s.mirrored), s.identity), at(plane, 64*i))
		}
		LEAQ(Mem{Base: rows, Index: rowStride, Scale: 8}, rows)
		advance(planeBytes, plane)
	})

	words, wordStride, firstTile, tiles := base("words"), inBytes(arg("wordStride")), base("tiles"), GP64()
	countDown(arg("wordCount"), 1, func() {
		sweep(I32(planeBytes), 64, func(column Register) {
			plane := sum(base("planes"), column)
			MOVQ(firstTile, tiles)
			sums := accumulate(planeCount, plane, tiles, 64, func(p int) []VecVirtual {
				bytes := w.load(at(plane, planeBytes*p))
				return vectors(8, func(i int) VecVirtual {
					v := w.vec()
					VGF2P8AFFINEQB_BCST(U8(0), at(tiles, 64*p+8*i), bytes, v)
					return v
				})
			})
			for i, v := range w.transposeWords(sums) {
				w.move(w.op(VPERMB, v, s.plain), Mem{Base: words, Index: column, Scale: 8, Disp: 64 * i})
			}
		})
		MOVQ(tiles, firstTile)
		ADDQ(wordStride, words)
	})
}

func decode() {
	const w = avx512
	s := newPlaneShuffler()

	words, wordStride, plane := base("words"), inBytes(arg("wordStride")), base("planes")
	planeCount := arg("wordCount")
	repeat(planeCount, func() {
		sweep(I32(planeBytes), 64, func(column Register) {
			for i, v := range w.transposeWords(vectors(8, func(i int) VecVirtual {
				return w.op(VPERMB, Mem{Base: words, Index: column, Scale: 8, Disp: 64 * i}, s.mirrored)
			})) {
				w.move(v, indexed(plane, column).Offset(planeBytes*i))
			}
		})
		ADDQ(wordStride, words)
		advance(8*planeBytes, plane)
	})
	SHLQ(U8(3), planeCount)

	rows, rowStride, tiles := base("rows"), inBytes(arg("rowStride")), base("tiles")
	row := strided(rowStride)
	countDown(arg("rowPlanes"), 1, func() {
		plane := base("planes")
		sums := accumulate(planeCount, plane, tiles, 8, func(p int) []VecVirtual {
			tile := w.op(VPBROADCASTQ, at(tiles, 8*p))
			return vectors(8, func(i int) VecVirtual { return affine(tile, w.load(at(plane, planeBytes*p+64*i))) })
		})
		for i, v := range w.transposeWords(vectors(8, func(i int) VecVirtual {
			return w.op(VPERMB, affine(sums[i], s.identity), s.plain)
		})) {
			w.move(v, row(rows, i))
		}
		LEAQ(Mem{Base: rows, Index: rowStride, Scale: 8}, rows)
	})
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
