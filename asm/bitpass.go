package main

import (
	"fmt"
	"slices"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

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

// lastBitPasses holds a block in half of the registers, for all the passes that fit in it.
func lastBitPasses(w width, d direction) {
	count := w.registers() / 2
	var halves []int // in words
	for half := count * w.words() / 2; half >= 4; half /= 2 {
		halves = append(halves, half)
	}
	if d == transposed {
		slices.Reverse(halves)
	}

	p, zero := base("x"), w.zero()
	countDown(length("x"), count*w.words(), func() {
		v := vectors(count, func(i int) VecVirtual { return w.load(at(p, i*int(w))) })
		for _, half := range halves {
			pass := heldPass{w, d, half / 4, zero, w.align}
			if half < w.words() {
				pass.onHalfVectors(v)
				continue
			}
			for block := range slices.Chunk(v, 2*half/w.words()) {
				pass.on(block[:len(block)/2], block[len(block)/2:])
			}
		}
		for i := range v {
			w.move(v[i], at(p, i*int(w)))
		}
		advance(count*int(w), p)
	})
}

// A heldPass is bitPass on registers, for a gap of at most 32 bits.
type heldPass struct {
	w     width
	d     direction
	gap   int
	zero  VecVirtual
	align func(lo, hi VecVirtual, n int) VecVirtual
}

func (p heldPass) on(lo, hi []VecVirtual) {
	w, gap, rest := p.w, U8(p.gap), U8(64-p.gap)
	if p.d == forward {
		top := min(w.words(), 4*p.gap) - 1 // the last word of a vector, or of a half that is shorter
		last := w.op(VPSRLQ, rest, hi[len(hi)-1])
		w.xorTo(p.align(last, p.zero, top), hi[0])
		carry := p.zero
		for i := range hi {
			next := last
			if i < len(hi)-1 {
				next = w.op(VPSRLQ, rest, hi[i])
			}
			w.xor2To(w.op(VPSLLQ, gap, hi[i]), p.align(carry, next, top), lo[i])
			carry = next
		}
		return
	}
	first := hi[0]
	if p.d == transposed {
		first = w.xor(w.op(VPSRLQ, gap, lo[0]), first) // which is right in the bits that wrap
	}
	carry := w.op(VPSLLQ, rest, first)
	for i := range slices.Backward(lo) {
		next := w.op(VPSLLQ, rest, lo[i])
		w.xor2To(w.op(VPSRLQ, gap, lo[i]), p.align(next, carry, 1), hi[i])
		carry = next
	}
}

// onHalfVectors is for blocks of one vector of 512 bits. It takes two at a time, and puts their like halves together.
func (p heldPass) onHalfVectors(v []VecVirtual) {
	w := p.w
	p.align = func(lo, hi VecVirtual, n int) VecVirtual {
		picks := w.load(constant(fmt.Sprint("alignHalves", n), 64, func(i int) int {
			word := i/8%4 + n
			return i/32*4 + word%4 + word/4*8
		}))
		VPERMI2Q(hi, lo, picks)
		return picks
	}
	exchange := func(a, b VecVirtual) (lower, upper VecVirtual) {
		return w.op(VSHUFI64X2, U8(0x44), b, a), w.op(VSHUFI64X2, U8(0xee), b, a)
	}
	for pair := range slices.Chunk(v, 2) {
		lo, hi := exchange(pair[0], pair[1])
		p.on([]VecVirtual{lo}, []VecVirtual{hi})
		pair[0], pair[1] = exchange(lo, hi)
	}
}
