package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func residualKernels() {
	const signature = "func(data []byte, tables *[4][32]uint16, width, count int, centre uint64) (low, high int64)"
	for _, w := range tiers {
		function(w.name("narrowResiduals"), signature, func() { narrowResiduals(w) })
		function(w.name("byteResiduals"), "func(data []byte, count int, centre uint64) (low, high int64)",
			func() { byteResiduals(w) })
	}
}

// byteResiduals loads each vector at three offsets, so that a lane holds a sample and the two before it.
func byteResiduals(w width) {
	data, left := base("data"), arg("count")
	centre := w.op(VPBROADCASTB, w.broadcast(arg("centre")).AsX())
	sums, zero := vectors(4, func(int) VecVirtual { return w.zero() }), w.zero()

	step := func(counted func(VecVirtual) VecVirtual) {
		first, second, sample := w.load(at(data, 0)), w.load(at(data, 1)), w.load(at(data, 2))
		offset := counted(w.op(VPSUBB, centre, sample))
		difference := counted(w.op(VPSUBB, second, sample))
		bend := counted(w.op(VPSUBB, w.op(VPSUBB, first, second), difference))
		above := w.op(VPMAXSB, zero, offset)
		for i, term := range []VecVirtual{w.op(VPABSB, offset), w.op(VPABSB, difference), w.op(VPABSB, bend), above} {
			eights := w.vec()
			VPSADBW(zero, term, eights)
			VPADDD(eights, sums[i], sums[i])
		}
	}
	SUBQ(U8(3), left) // two samples have no residual, and the last step has from 1 to all of its lanes
	countDown(left, int(w), func() {
		step(func(v VecVirtual) VecVirtual { return v })
		advance(int(w), data)
	})
	end := GP64()
	LEAQ(constant("byteWindow", 2*64, func(i int) int { return i/64 - 1 }).Offset(64-1), end)
	SUBQ(left, end)
	window := w.load(at(end, 0))
	step(func(v VecVirtual) VecVirtual { return w.and(window, v) })
	w.returnTotals(sums)
}

// narrowResiduals keeps a sample at the top of each 16-bit lane. It multiplies the negative of each magnitude by -1
// or 0, which adds neighbouring lanes in 32 bits, and leaves out the first two samples and those past the end.
func narrowResiduals(w width) {
	samples := int(w) / 2
	data, tables, sampleBits, left := base("data"), arg("tables"), arg("width"), arg("count")
	table := func(i int) VecVirtual {
		if w == avx512 {
			return w.load(at(tables, 64*i))
		}
		return w.broadcast128(at(tables, 64*i))
	}
	firstBytes, thirdByte, scales := table(0), table(1), table(2)
	centre := w.op(VPBROADCASTW, w.broadcast(arg("centre")).AsX())
	window := halfwords("window", 3*32, func(i int) int { return -(i / 32 % 2) }) // 32 lanes each of 0, -1 and 0
	counted := w.load(window.Offset(2 * (32 - 2)))
	sums, last, lastDifference := vectors(4, func(int) VecVirtual { return w.zero() }), w.zero(), w.zero()

	step := func() {
		upper, lower := w.pickBytes(data, sampleBits, firstBytes, thirdByte)
		lower = w.op(VPMULHUW, scales, lower)
		sample := w.and(at(tables, 3*64), w.xor(lower, w.op(VPMULLW, scales, upper)))
		offset := w.op(VPSUBW, centre, sample)
		difference := w.op(VPSUBW, w.earlierLanes(last, sample), sample)
		bend := w.op(VPSUBW, w.earlierLanes(lastDifference, difference), difference)
		w.move(sample, last)
		w.move(difference, lastDifference)
		VPADDD(w.op(VPMADDWD, counted, offset), sums[3], sums[3])
		for i, r := range []VecVirtual{offset, difference, bend} {
			negative := w.op(VPMINSW, r, w.op(VPSUBW, r, w.zero()))
			VPADDD(w.op(VPMADDWD, counted, negative), sums[i], sums[i])
		}
	}
	DECQ(left) // so that the last step has from 1 to all of its lanes
	countDown(left, samples, func() {
		step()
		LEAQ(Mem{Base: data, Index: sampleBits, Scale: uint8(samples / 8)}, data)
		w.move(window.Offset(2*32), counted)
	})
	end := GP64()
	LEAQ(window.Offset(2*(64-1)), end)
	NEGQ(left)
	w.move(w.and(lanesAt(end, left), counted), counted)
	step()
	w.returnTotals(sums)
}

// returnTotals returns the sums of the lanes of four vectors, two in each word.
func (w width) returnTotals(sums []VecVirtual) {
	total := w.addLanes(sums)
	for i := range 2 {
		word := GP64()
		VPEXTRQ(U8(i), total, word)
		Store(word, ReturnIndex(i))
	}
}

// pickBytes shuffles the bytes of a vector's samples in two ways. AVX2 loads each eight by themselves.
func (w width) pickBytes(data, sampleBits Register, a, b VecVirtual) (VecVirtual, VecVirtual) {
	if w == avx512 {
		bytes := w.load(at(data, 0))
		return w.op(VPERMB, bytes, a), w.op(VPERMB, bytes, b)
	}
	bytes := w.vec()
	VINSERTI128(U8(1), indexed(data, sampleBits), sse.load(at(data, 0)).AsY(), bytes)
	return w.op(VPSHUFB, a, bytes), w.op(VPSHUFB, b, bytes)
}

// earlierLanes returns the last 16-bit lane of one vector, and all but the last of the next.
func (w width) earlierLanes(before, v VecVirtual) VecVirtual {
	lagging := w.vec()
	if w == avx512 {
		VALIGNQ(U8(6), before, v, lagging)
	} else {
		VPERM2I128(U8(0x21), v, before, lagging)
	}
	return w.op(VPALIGNR, U8(14), lagging, v)
}

// addLanes returns the sums of the 32-bit lanes of four vectors.
func (w width) addLanes(v []VecVirtual) VecVirtual {
	add := func(low, high func(...Op), a, b VecVirtual) VecVirtual {
		return w.op(VPADDD, w.op(low, b, a), w.op(high, b, a))
	}
	first, second := add(VPUNPCKLDQ, VPUNPCKHDQ, v[0], v[1]), add(VPUNPCKLDQ, VPUNPCKHDQ, v[2], v[3])
	total := add(VPUNPCKLQDQ, VPUNPCKHQDQ, first, second)
	if w == avx512 {
		total = avx2.op(VPADDD, avx2.op(VEXTRACTI64X4, U8(1), total), total.AsY())
	}
	return sse.op(VPADDD, upper(total), total.AsX())
}
