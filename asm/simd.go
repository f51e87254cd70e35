package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// A width is the size of a vector in bytes. Its methods let one generator describe a kernel for
// both tiers. As in Go's assembler, the destination comes last and only the first operand may be
// memory.
type width int

const (
	sse    width = 16
	avx2   width = 32
	avx512 width = 64
)

var tiers = []width{avx2, avx512}

// name appends the tier to the name of a kernel.
func (w width) name(kernel string) string {
	if w == avx512 {
		return kernel + "AVX512"
	}
	return kernel + "AVX2"
}

func (w width) words() int { return int(w) / 8 }

func (w width) vec() VecVirtual {
	switch w {
	case avx512:
		return ZMM()
	case avx2:
		return YMM()
	}
	return XMM()
}

// op applies an instruction, and returns the new register that it wrote.
func (w width) op(instruction func(...Op), sources ...Op) VecVirtual {
	v := w.vec()
	instruction(append(sources, v)...)
	return v
}

func (w width) zero() VecVirtual {
	v := w.vec()
	w.xorTo(v, v)
	return v
}

// move copies a vector. Memory need not be aligned.
func (w width) move(src, dst Op) {
	if w == avx512 {
		VMOVDQU64(src, dst)
	} else {
		VMOVDQU(src, dst)
	}
}

func (w width) load(src Op) VecVirtual {
	v := w.vec()
	w.move(src, v)
	return v
}

// xor returns a ^ b.
func (w width) xor(a, b Op) VecVirtual {
	v := w.vec()
	w.xorInto(a, b, v)
	return v
}

func (w width) xorInto(a, b, dst Op) {
	if w == avx512 {
		VPXORQ(a, b, dst)
	} else {
		VPXOR(a, b, dst)
	}
}

// xorTo sets dst ^= a.
func (w width) xorTo(a, dst Op) { w.xorInto(a, dst, dst) }

// xor2To sets dst ^= a ^ b.
func (w width) xor2To(a, b, dst Op) {
	if w == avx512 {
		VPTERNLOGQ(U8(0x96), a, b, dst)
	} else {
		w.xorTo(w.xor(a, b), dst)
	}
}

// xorMemory sets the vector at m to itself ^ v.
func (w width) xorMemory(v Op, m Mem) { w.move(w.xor(m, v), m) }

// and returns a & b.
func (w width) and(a, b Op) VecVirtual {
	if w == avx512 {
		return w.op(VPANDQ, a, b)
	}
	v := w.vec()
	VPAND(a, b, v)
	return v
}

// broadcast returns a vector with the value of a general register in every word.
func (w width) broadcast(r Register) VecVirtual {
	x := XMM()
	VMOVQ(r, x)
	return w.op(VPBROADCASTQ, x)
}

// splat returns a vector with a constant in every word.
func (w width) splat(word uint64) VecVirtual {
	name := fmt.Sprintf("word%016x", word)
	data := constant(name, 8, func(i int) int { return int(word >> (8 * i)) })
	return w.op(VPBROADCASTQ, data)
}

// broadcast128 returns a vector with the 16 bytes at m in every 128-bit lane.
func (w width) broadcast128(m Mem) VecVirtual {
	switch w {
	case avx512:
		return w.op(VBROADCASTI32X4, m)
	case avx2:
		v := w.vec()
		VBROADCASTI128(m, v)
		return v
	}
	return w.load(m)
}

// lookup returns a register for VPSHUFB to look nibbles up in, so that no address depends on them.
func (w width) lookup(name string, value func(nibble int) int) VecVirtual {
	return w.broadcast128(constant(name, 16, value))
}

// align returns the vector that starts n words into lo and goes on into hi.
func (w width) align(lo, hi VecVirtual, n int) VecVirtual {
	if w == avx512 {
		return w.op(VALIGNQ, U8(n), lo, hi)
	}
	if w == sse {
		return w.op(VPALIGNR, U8(8*n), lo, hi)
	}
	middle := w.vec()
	VPERM2I128(U8(0x21), hi, lo, middle)
	if n < 2 {
		return w.op(VPALIGNR, U8(8*n), lo, middle)
	}
	return w.op(VPALIGNR, U8(8*(n-2)), middle, hi)
}

// fold returns the XOR of a vector's 128-bit lanes.
func (w width) fold(v VecVirtual) VecVirtual {
	if w == avx512 {
		v = avx2.xor(avx2.op(VEXTRACTI64X4, U8(1), v), v.AsY())
	}
	if w == sse {
		return v
	}
	return sse.xor(upper(v), v.AsX())
}

// upper returns the upper half of a 256-bit vector.
func upper(v VecVirtual) VecVirtual {
	x := XMM()
	VEXTRACTI128(U8(1), v, x)
	return x
}

// A multiplier is a tier, as the kernels that multiply without carries see it: by the widest vector
// on which it can do that.
type multiplier struct {
	width
	tier string
}

var multipliers = []multiplier{{sse, "AVX2"}, {avx2, "VPCLMUL"}, {avx512, "AVX512"}}

// reverseLanes returns a vector's 128-bit lanes in the opposite order.
func (w width) reverseLanes(v VecVirtual) VecVirtual {
	switch w {
	case avx512:
		return w.op(VSHUFI64X2, U8(0x1b), v, v)
	case avx2:
		return w.op(VPERMQ, U8(0x4e), v)
	}
	return v
}

// widen returns the whole register of which v is the first lane.
func (w width) widen(v VecVirtual) Op {
	switch w {
	case avx512:
		return v.AsZ()
	case avx2:
		return v.AsY()
	}
	return v
}

// spread returns a vector with a 128-bit value in every lane.
func (w width) spread(v VecVirtual) VecVirtual {
	switch w {
	case avx512:
		return w.op(VSHUFI64X2, U8(0), v.AsZ(), v.AsZ())
	case avx2:
		return w.op(VPERMQ, U8(0x44), v.AsY())
	}
	return v
}

// clmul multiplies, in each 128-bit lane, word i of a by word j of b.
func (w width) clmul(a Op, i int, b Op, j int) VecVirtual {
	v := w.vec()
	VPCLMULQDQ(U8(i<<4|j), a, b, v)
	return v
}

// transposeWords transposes a square of words, given as its rows.
func (w width) transposeWords(v []VecVirtual) []VecVirtual {
	stage := func(distance int, low, high func(a, b VecVirtual) VecVirtual) {
		next := make([]VecVirtual, len(v))
		for i := range v {
			if i&distance == 0 {
				next[i], next[i+distance] = low(v[i], v[i+distance]), high(v[i], v[i+distance])
			}
		}
		v = next
	}
	lanes := func(selector int) func(a, b VecVirtual) VecVirtual {
		return func(a, b VecVirtual) VecVirtual {
			if w == avx512 {
				return w.op(VSHUFI64X2, U8(selector), b, a)
			}
			out := w.vec()
			VPERM2I128(U8(selector), b, a, out)
			return out
		}
	}
	stage(1,
		func(a, b VecVirtual) VecVirtual { return w.op(VPUNPCKLQDQ, b, a) },
		func(a, b VecVirtual) VecVirtual { return w.op(VPUNPCKHQDQ, b, a) })
	if w == avx512 {
		stage(2, lanes(0x88), lanes(0xdd))
		stage(4, lanes(0x88), lanes(0xdd))
	} else {
		stage(2, lanes(0x20), lanes(0x31))
	}
	return v
}

// vectors returns the n vectors that f makes.
func vectors(n int, f func(i int) VecVirtual) []VecVirtual {
	v := make([]VecVirtual, n)
	for i := range v {
		v[i] = f(i)
	}
	return v
}
