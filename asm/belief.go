package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// This follows updateChecksGeneric in the kernel package, which explains it.

func beliefKernels() {
	const signature = "func(beliefs, messages []int16, edges [][2]uint32, " +
		"degrees, syndrome []uint32, unmet *[32]uint16)"
	for _, w := range tiers {
		function(w.name("updateChecks"), signature, func() { updateChecks(w) })
	}
}

const (
	lanes     = 32
	laneBytes = 2 * lanes
	edgeBytes = 8
	// The first pass fetches the beliefs of the edge that is so far ahead, and the second its messages. A long code's
	// are in main memory, which is then kept busy throughout.
	aheadBytes = 128 * edgeBytes

	oneAsFloat = 127 << 7
	knee       = oneAsFloat - 1<<7
	leastDoubt = oneAsFloat - 60<<7
	leastSum   = 0x1p-20
)

// halfwords declares a table of n 16-bit numbers.
func halfwords(name string, n int, value func(i int) int) Mem {
	return constant(name, 2*n, func(i int) int { return value(i/2) >> (i % 2 * 8) })
}

// splat16 returns a vector with a constant in every 16-bit lane.
func (w width) splat16(value uint64) VecVirtual { return w.splat(value * 0x0001000100010001) }

func (w width) splatFloat(x float32) VecVirtual {
	return w.splat(uint64(math.Float32bits(x)) * 0x100000001)
}

// A check is one vector of a row's checks. Its sums are those of the even and of the odd lanes.
type check struct {
	width
	sign, parity, most VecVirtual
	sums               [2]VecVirtual
}

type verdict struct{ sign, all, reach VecVirtual }

// A row points at the edges of one row, and at the arrays that they index.
type row struct {
	width
	beliefs, messages, edges, end Register
}

func updateChecks(w width) {
	r := row{w, base("beliefs"), base("messages"), base("edges"), GP64()}
	degrees, syndrome, unmet := base("degrees"), base("syndrome"), arg("unmet")
	countDown(length("degrees"), 1, func() {
		LEAQ(Mem{Base: r.edges, Index: index(at(degrees, 0)), Scale: edgeBytes}, r.end)
		var checks []check
		for part := 0; part < laneBytes; part += int(w) {
			checks = append(checks, newCheck(w, syndromeSigns(w, syndrome, part)))
		}
		r.hear(checks)
		for i, c := range checks {
			count := at(unmet, i*int(w))
			w.move(w.op(VPADDW, count, w.op(VPSRLW, U8(15), c.parity)), count)
		}
		var verdicts []verdict
		for _, c := range checks {
			verdicts = append(verdicts, c.conclude())
		}
		r.tell(verdicts)
		advance(4, degrees, syndrome)
	})
}

// syndromeSigns returns a vector whose lanes have the bits of a word of the syndrome as their signs.
func syndromeSigns(w width, syndrome Register, part int) VecVirtual {
	halves := w.op(VPBROADCASTD, at(syndrome, 0))
	pick := constant("pickHalves", laneBytes, func(i int) int { return i/32*2 + i%2 })
	toTop := halfwords("bitsToTop", lanes, func(i int) int { return 0x8000 >> (i % 16) })
	return w.op(VPMULLW, toTop.Offset(part), w.op(VPSHUFB, pick.Offset(part), halves))
}

func newCheck(w width, sign VecVirtual) check {
	sums := [2]VecVirtual{w.splatFloat(leastSum), w.splatFloat(leastSum)}
	return check{width: w, sign: sign, parity: w.load(sign), most: w.splat16(leastDoubt), sums: sums}
}

// index loads a number of 32 bits, such as one of the two indices of an edge.
func index(m Mem) GPVirtual {
	i := GP64()
	MOVL(m, i.As32())
	return i
}

// lanesAt addresses the 16-bit lanes from an index on.
func lanesAt(array, index Register) Mem { return Mem{Base: array, Index: index, Scale: 2} }

// eachEdge runs body while it moves a pointer to the end of the row.
func (r row) eachEdge(edge Register, body func()) {
	CMPQ(edge, r.end)
	unless(JAE, func() {
		loop := newLabel("edge")
		Label(loop)
		body()
		advance(edgeBytes, edge)
		CMPQ(edge, r.end)
		JB(LabelRef(loop))
	})
}

// hear is the first pass over the edges. It leaves their inputs in the place of their messages.
func (r row) hear(checks []check) {
	w := r.width
	edge, turns := clone(r.edges), turnTables(w)
	one := w.splat16(oneAsFloat)
	var bend Op = halfwords("knee", lanes, func(int) int { return knee })
	if w == avx512 { // which has registers to spare
		bend = w.load(bend)
	}
	r.eachEdge(edge, func() {
		PREFETCHT0(lanesAt(r.beliefs, index(at(edge, aheadBytes))))
		column := index(at(edge, 0))
		turn := clone(column)
		ANDQ(I32(lanes-1), turn)
		XORQ(turn, column)
		messages := lanesAt(r.messages, index(at(edge, 4)))
		for i, belief := range w.turned(lanesAt(r.beliefs, column), lanesAt(turns, turn)) {
			c, message := checks[i], messages.Offset(i*int(w))
			input := w.op(VPSUBSW, message, belief)
			w.move(input, message)
			w.xorTo(belief, c.parity)
			w.xorTo(input, c.sign)
			doubt := w.op(VPSUBUSW, w.op(VPABSW, input), one)
			lesser := w.op(VPMINUW, doubt, c.most)
			VPMAXUW(doubt, c.most, c.most)
			for j, weight := range w.asFloats(w.op(VPADDW, lesser, w.op(VPSUBUSW, bend, lesser))) {
				VADDPS(weight, c.sums[j], c.sums[j])
			}
		}
	})
}

// turnTables returns the address of those that [width.turned] reads. Entry i of each is for a lane that takes belief
// i mod 32, so a turn reads them from its own index on.
func turnTables(w width) Register {
	table := halfwords("turns", 2*lanes, func(i int) int { return i % lanes })
	if w == avx2 {
		table = halfwords("turnsByQuarter", 4*lanes, func(i int) int {
			if i >= 2*lanes {
				return -(i / 16 % 2) // selects the upper vector
			}
			return (2*(i%8)*0x0101 + 0x0100) | -(i/8%2)&0x8080 // shuffles the lower half of a vector, or gives zero
		})
	}
	p := GP64()
	LEAQ(table, p)
	return p
}

// turned returns the vectors of a column's beliefs, turned by the index into the tables.
func (w width) turned(column, tables Mem) []VecVirtual {
	if w == avx512 {
		return []VecVirtual{w.op(VPERMW, column, w.load(tables))}
	}
	// AVX2 shuffles only within 128 bits. So each vector turns by itself, and the two then exchange what wrapped.
	fromLower, fromUpper := w.load(tables), w.load(tables.Offset(16))
	v := vectors(2, func(i int) VecVirtual {
		lower := w.op(VPSHUFB, fromLower, w.broadcast128(column.Offset(32*i)))
		return w.xor(lower, w.op(VPSHUFB, fromUpper, w.broadcast128(column.Offset(32*i+16))))
	})
	differ := w.and(tables.Offset(2*laneBytes), w.xor(v[0], v[1]))
	return vectors(2, func(i int) VecVirtual { return w.xor(differ, v[i]) })
}

// asFloats returns the even and the odd lanes of a vector, each as the upper half of a float.
func (w width) asFloats(v VecVirtual) [2]VecVirtual { return [2]VecVirtual{w.op(VPSLLD, U8(16), v), v} }

func (c check) conclude() verdict {
	w := c.width
	var others, all [2]VecVirtual
	for i, u := range w.asFloats(c.most) {
		fifteen, square := w.splatFloat(15), w.op(VMULPS, c.sums[i], c.sums[i])
		num := w.op(VMULPS, c.sums[i], w.op(VADDPS, fifteen, square))
		den := w.op(VADDPS, fifteen, w.op(VMULPS, w.splatFloat(6), square))
		others[i] = w.op(VDIVPS, den, num)
		withLeast := w.op(VADDPS, num, w.op(VMULPS, u, den))
		all[i] = w.op(VDIVPS, w.op(VADDPS, den, w.op(VMULPS, u, num)), withLeast)
	}
	one := w.splat16(oneAsFloat)
	certaintyOf := func(odds [2]VecVirtual) VecVirtual {
		odd := w.op(VPSLLD, U8(16), w.op(VPSRLD, U8(16), odds[1]))
		return w.op(VPSUBUSW, w.xor(odd, w.op(VPSRLD, U8(16), odds[0])), one)
	}
	least := w.op(VPSUBW, c.most, one)
	return verdict{sign: c.sign, all: certaintyOf(all), reach: w.op(VPADDW, certaintyOf(others), least)}
}

// tell is the second pass over the edges, and leaves r.edges at the next row.
func (r row) tell(verdicts []verdict) {
	w, zero := r.width, r.zero()
	r.eachEdge(r.edges, func() {
		PREFETCHT0(lanesAt(r.messages, index(at(r.edges, aheadBytes+4))))
		first := index(at(r.edges, 0))
		ANDL(I32(-lanes), first.As32())
		column, messages := lanesAt(r.beliefs, first), lanesAt(r.messages, index(at(r.edges, 4)))
		for i, v := range verdicts {
			part := i * int(w)
			input := w.load(messages.Offset(part))
			certainty := w.op(VPMAXUW, v.all, w.op(VPSUBUSW, w.op(VPABSW, input), v.reach))
			message := w.withSigns(certainty, w.xor(input, v.sign), zero)
			w.move(message, messages.Offset(part))
			w.move(w.op(VPADDSW, message, input), column.Offset(part))
		}
	})
}

// withSigns negates the lanes of v in which signs is negative. It may change v.
func (w width) withSigns(v, signs, zero VecVirtual) VecVirtual {
	if w == avx512 {
		negative := K()
		VPMOVW2M(signs, negative)
		VPSUBW(v, zero, negative, v)
		return v
	}
	negative := w.op(VPSRAW, U8(15), signs)
	return w.op(VPSUBW, negative, w.xor(negative, v))
}
