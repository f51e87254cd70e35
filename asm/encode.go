package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// The GFNI kernels work on planes. A plane is eight rows of 512 columns, held with one byte for
// each column, so it fills eight vectors. VGF2P8AFFINEQB multiplies each byte by an 8×8 tile of
// the matrix, and with the data as its matrix it transposes 8×8 bits.

func encodeKernels() {
	const signature = "func(words []uint64, wordStride, wordCount int, " +
		"rows []uint64, rowStride, rowPlanes int, tiles, planes []uint64)"
	function("encodeAVX512", signature, encode)
	function("decodeAVX512", signature, decode)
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

// rowsToPlanes orders each eight columns by the bits of selector's bytes.
func rowsToPlanes(s planeShuffler, selector VecVirtual, planeCount Register) {
	const w = avx512
	rows, rowStride, plane := base("rows"), inBytes(arg("rowStride")), base("planes")
	row := strided(rowStride)
	repeat(planeCount, func() {
		loaded := vectors(8, func(i int) VecVirtual { return w.load(row(rows, i)) })
		for i, v := range w.transposeWords(loaded) {
			w.move(affine(w.op(VPERMB, v, s.mirrored), selector), at(plane, 64*i))
		}
		LEAQ(Mem{Base: rows, Index: rowStride, Scale: 8}, rows)
		advance(planeBytes, plane)
	})
}

func encode() {
	const w = avx512
	s := newPlaneShuffler()
	planeCount := arg("rowPlanes")

	rowsToPlanes(s, s.identity, planeCount)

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
			shuffled := vectors(8, func(i int) VecVirtual {
				return w.op(VPERMB, Mem{Base: words, Index: column, Scale: 8, Disp: 64 * i}, s.mirrored)
			})
			for i, v := range w.transposeWords(shuffled) {
				w.move(v, indexed(plane, column).Offset(planeBytes*i))
			}
		})
		ADDQ(wordStride, words)
		advance(8*planeBytes, plane)
	})
	SHLQ(U8(3), planeCount)
	planesToRows(s, planeCount, func(v VecVirtual, m Mem) { w.move(v, m) })
}

// planesToRows multiplies planes, in which each eight columns are reversed, and stores rows.
func planesToRows(s planeShuffler, planeCount Register, store func(VecVirtual, Mem)) {
	const w = avx512
	rows, rowStride, tiles := base("rows"), inBytes(arg("rowStride")), base("tiles")
	row := strided(rowStride)
	countDown(arg("rowPlanes"), 1, func() {
		plane := base("planes")
		sums := accumulate(planeCount, plane, tiles, 8, func(p int) []VecVirtual {
			tile := w.op(VPBROADCASTQ, at(tiles, 8*p))
			return vectors(8, func(i int) VecVirtual { return affine(tile, w.load(at(plane, planeBytes*p+64*i))) })
		})
		shuffled := vectors(8, func(i int) VecVirtual {
			return w.op(VPERMB, affine(sums[i], s.identity), s.plain)
		})
		for i, v := range w.transposeWords(shuffled) {
			store(v, row(rows, i))
		}
		LEAQ(Mem{Base: rows, Index: rowStride, Scale: 8}, rows)
	})
}
