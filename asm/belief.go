package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// This follows updateChecksGeneric in the kernel package, which explains it.

func beliefKernels() {
	const signature = "func(beliefs, messages []int16, edges, degrees, syndrome []uint32, unmet *[32]uint16)"
	for _, w := range tiers {
		function(w.name("updateChecks"), signature, func() { updateChecks(w) })
	}
}

const (
	laneBytes  = 64 // of 32 lanes
	oneAsFloat = 127 << 7
	maxInput   = 60 << 7
	maxMessage = 20 << 7
)

// splat16 returns a vector with a constant in every 16-bit lane.
func (w width) splat16(value uint64) VecVirtual { return w.splat(value * 0x0001000100010001) }

// A checkState is what the first pass over a check's edges leaves for the second.
type checkState struct{ sign, all, least VecVirtual }

type checkPointers struct{ beliefs, messages, edges, degree Register }

func updateChecks(w width) {
	p := checkPointers{base("beliefs"), base("messages"), base("edges"), GP64()}
	degrees, syndrome, unmet := base("degrees"), base("syndrome"), arg("unmet")
	countDown(length("degrees"), 1, func() {
		MOVL(at(degrees, 0), p.degree.(GPVirtual).As32())
		var states []checkState
		for part := 0; part < laneBytes; part += int(w) {
			states = append(states, gatherCheck(w, p, part, syndromeSigns(w, syndrome, part), at(unmet, part)))
		}
		scatterCheck(w, p, states)
		advance(4, degrees, syndrome)
	})
}

// syndromeSigns returns a vector whose lanes have the bits of a word of the syndrome as their signs.
func syndromeSigns(w width, syndrome Register, part int) VecVirtual {
	halves := w.op(VPBROADCASTD, at(syndrome, 0))
	pick := constant("pickHalves", laneBytes, func(i int) int { return i/32*2 + i%2 })
	toTop := constant("bitsToTop", laneBytes, func(i int) int { return 0x8000 >> (i / 2 % 16) >> (i % 2 * 8) })
	return w.op(VPMULLW, toTop.Offset(part), w.op(VPSHUFB, pick.Offset(part), halves))
}

// odds are those against a sum of bits being 0, as a fraction of floats, for the even and the odd lanes.
type odds struct {
	width
	num, den [2]VecVirtual
}

// include adds a bit of this certainty to the sum.
func (o odds) include(one, certainty VecVirtual) {
	w := o.width
	odd := w.op(VPSUBW, certainty, one)
	for i, u := range []VecVirtual{w.op(VPSLLD, U8(16), odd), odd} {
		byDen, byNum := w.op(VMULPS, u, o.den[i]), w.op(VMULPS, u, o.num[i])
		VADDPS(byDen, o.num[i], o.num[i])
		VADDPS(byNum, o.den[i], o.den[i])
	}
}

// certainty returns that of the sum.
func (o odds) certainty(one VecVirtual) VecVirtual {
	w := o.width
	half := func(i int) VecVirtual { return w.op(VPSRLD, U8(16), w.op(VDIVPS, o.den[i], o.num[i])) }
	both := w.xor(half(0), w.op(VPSLLD, U8(16), half(1)))
	return w.op(VPSUBUSW, both, one)
}

func gatherCheck(w width, p checkPointers, part int, sign VecVirtual, unmet Mem) checkState {
	one, limit := w.splat16(oneAsFloat), w.splat16(maxInput)
	least, parity := w.load(limit), w.load(sign)
	sum := odds{width: w}
	for i := range 2 {
		sum.num[i], sum.den[i] = w.zero(), w.splat(0x3f8000003f800000)
	}

	edge, message, offset := clone(p.edges), clone(p.messages), GP64()
	repeat(p.degree, func() {
		MOVL(at(edge, 0), offset.As32())
		belief := w.load(Mem{Base: p.beliefs, Index: offset, Scale: 2, Disp: part})
		input := w.op(VPSUBSW, at(message, part), belief)
		w.move(input, at(message, part))
		w.xorTo(belief, parity)
		w.xorTo(input, sign)
		certainty := w.op(VPMINUW, limit, w.op(VPABSW, input))
		sum.include(one, w.op(VPMAXUW, certainty, least))
		VPMINUW(certainty, least, least)
		advance(4, edge)
		advance(laneBytes, message)
	})
	w.move(w.op(VPADDW, unmet, w.op(VPSRLW, U8(15), parity)), unmet)

	most := w.splat16(maxMessage)
	others := w.op(VPMINUW, most, sum.certainty(one))
	sum.include(one, least)
	return checkState{sign: sign, all: w.op(VPMINUW, most, sum.certainty(one)), least: w.op(VPADDW, least, others)}
}

func scatterCheck(w width, p checkPointers, states []checkState) {
	const prefetchedEdges = 48
	offset, ahead := GP64(), GP64()
	repeat(p.degree, func() {
		MOVL(at(p.edges, 4*prefetchedEdges), ahead.As32())
		ANDL(I32(-64), ahead.As32())
		PREFETCHT0(Mem{Base: p.beliefs, Index: ahead, Scale: 2})
		PREFETCHT0(Mem{Base: p.beliefs, Index: ahead, Scale: 2, Disp: laneBytes})
		PREFETCHT0(at(p.messages, laneBytes*prefetchedEdges))

		MOVL(at(p.edges, 0), offset.As32())
		ANDL(I32(-64), offset.As32())
		for i, s := range states {
			part := i * int(w)
			input := w.load(at(p.messages, part))
			certainty := w.op(VPMAXUW, s.all, w.op(VPSUBUSW, w.op(VPABSW, input), s.least))
			negative := w.op(VPSRAW, U8(15), w.xor(input, s.sign))
			message := w.op(VPSUBW, negative, w.xor(negative, certainty))
			w.move(message, at(p.messages, part))
			belief := w.op(VPADDSW, message, input)
			w.move(belief, Mem{Base: p.beliefs, Index: offset, Scale: 2, Disp: part})
			w.move(belief, Mem{Base: p.beliefs, Index: offset, Scale: 2, Disp: part + laneBytes})
		}
		advance(4, p.edges)
		advance(laneBytes, p.messages)
	})
}
