package main

import (
	"slices"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// A direction is named as in the kernel package.
type direction string

const (
	forward           direction = "Forward"
	inverseTransposed direction = "InverseTransposed"
	transposed        direction = "Transposed"
)

var directions = []direction{forward, inverseTransposed, transposed}

func convertKernels() {
	for _, w := range tiers {
		for _, d := range directions {
			function(w.name("convert16"+string(d)), "func(x []uint64, unit int)", func() { convert16(w, d) })
			function(w.name("bitPass"+string(d)), "func(x []uint64, half, gap int)", func() { bitPass(w, d) })
		}
	}
}

// convert16 holds sixteen coefficients in registers for all four passes.
func convert16(w width, d direction) {
	type step struct{ to, from int }
	var steps []step
	for _, pass := range []struct{ half, gap int }{{8, 2}, {4, 1}, {8, 4}, {2, 1}} {
		for i := 15; i > 0; i-- {
			if i&pass.half != 0 {
				steps = append(steps, step{i - pass.half + pass.gap, i})
			}
		}
	}
	if d == transposed {
		slices.Reverse(steps)
	}

	p, unit := base("x"), inBytes(arg("unit"))
	end := sum(p, inBytes(length("x")))
	row := strided(unit)
	Label("block")
	q := GP64()
	LEAQ(Mem{Base: p, Index: unit, Scale: 8}, q)
	countDown(clone(unit), int(w), func() {
		address := func(i int) Mem { return row([]Register{p, q}[i/8], i%8) }
		held, changed := map[int]VecVirtual{}, map[int]bool{}
		for _, s := range steps {
			if d != forward {
				s.to, s.from = s.from, s.to
			}
			for _, i := range []int{s.from, s.to} {
				if held[i] == nil {
					held[i] = w.load(address(i))
				}
			}
			w.xorTo(held[s.from], held[s.to])
			changed[s.to] = true
		}
		for i := range 16 {
			if changed[i] {
				w.move(held[i], address(i))
			}
		}
		advance(int(w), p, q)
	})
	LEAQ(row(q, 7), p)
	CMPQ(p, end)
	JB(LabelRef("block"))
}

// bitPass uses only aligned loads, and takes the bits that cross into a vector from its
// neighbour in a register.
func bitPass(w width, d direction) {
	lo, half := base("x"), inBytes(arg("half"))
	end := sum(lo, inBytes(length("x")))
	gapBits, restBits := arg("gap"), clone(U32(64))
	SUBQ(gapBits, restBits)
	gap, rest, zero := w.broadcast(gapBits), w.broadcast(restBits), w.zero()
	last := clone(half)
	advance(-int(w), last)
	top := w.words() - 1

	Label("block")
	hi := sum(lo, half)
	if d == forward {
		// Wrap hi's top bits round to its bottom, then add hi << gap to lo.
		spill := func(v Op) VecVirtual { return w.op(VPSRLVQ, rest, v) }
		w.xorMemory(w.align(spill(w.load(indexed(hi, last))), zero, top), at(hi, 0))
		carry := w.load(zero)
		sweep(half, int(w), func(i Register) {
			v, out := w.load(indexed(hi, i)), w.load(indexed(lo, i))
			next := spill(v)
			w.xor2To(w.op(VPSLLVQ, gap, v), w.align(carry, next, top), out)
			w.move(out, indexed(lo, i))
			w.move(next, carry)
		})
	} else {
		// Add (lo, hi) >> gap to hi, from the top down. The inverse wraps hi's bottom bits round
		// to its top as they are at first, and the transpose as they are at last.
		spill := func(v Op) VecVirtual { return w.op(VPSLLVQ, rest, v) }
		first := w.load(at(hi, 0))
		if d == transposed {
			v := w.load(at(lo, 0))
			w.xor2To(w.op(VPSRLVQ, gap, v), w.align(spill(v), zero, 1), first)
		}
		carry, i := spill(first), clone(last)
		Label("vector")
		v, out := w.load(indexed(lo, i)), w.load(indexed(hi, i))
		next := spill(v)
		w.xor2To(w.op(VPSRLVQ, gap, v), w.align(next, carry, 1), out)
		w.move(out, indexed(hi, i))
		w.move(next, carry)
		SUBQ(I32(w), i)
		JGE(LabelRef("vector"))
	}
	LEAQ(indexed(hi, half), lo)
	CMPQ(lo, end)
	JB(LabelRef("block"))
}
