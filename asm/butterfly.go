package main

import (
	"fmt"
	"slices"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func butterflyKernels() {
	const signature = "func(x []uint64, stride, run, blocks int, base [][8]uint64, steps []uint64)"
	for _, m := range multipliers {
		maxLayers := 1 // with 16 registers, the multiplier is the limit rather than memory
		if m.width == avx512 {
			maxLayers = 3
		}
		for layers := 1; layers <= maxLayers; layers++ {
			for _, d := range directions {
				function(fmt.Sprint("butterflies", layers, d, m.tier), signature, func() { butterflies(m, layers, d) })
			}
		}
		function("mulWords"+m.tier, "func(dst, a, b []uint64)", func() { mulWords(m) })
	}
}

// gf64 multiplies vectors of elements of GF(2)[x] / (x^64 + x^4 + x^3 + x + 1).
type gf64 struct {
	width
	clmulWidth width
	overflow   VecVirtual
}

func newGF64(m multiplier) gf64 {
	w := max(avx2, m.width)
	return gf64{w, m.width, w.lookup("overflow", func(top int) int {
		over := top ^ top>>1 ^ top>>3
		return over ^ over<<1 ^ over<<3 ^ over<<4
	})}
}

// factor splits a vector into the pieces that the tier's multiplier takes.
func (f gf64) factor(v VecVirtual) []Op {
	if f.width == f.clmulWidth {
		return []Op{v}
	}
	return []Op{v.AsX(), upper(v)}
}

// mulAdd sets dst ^= a·b.
//
// The product's upper word hi has 63 bits, and stands for hi·(x + 1)(x^3 + 1). The bits of that
// which pass x^63 depend on hi's top nibble alone, and their reduction is looked up.
func (f gf64) mulAdd(a, b []Op, dst VecVirtual) {
	products := vectors(2, func(i int) VecVirtual {
		p := f.clmulWidth.clmul(a[0], i, b[0], i)
		if f.width == f.clmulWidth {
			return p
		}
		both := YMM()
		VINSERTI128(U8(1), sse.clmul(a[1], i, b[1], i), p.AsY(), both)
		return both
	})
	hi := f.op(VPUNPCKHQDQ, products[1], products[0])
	lo := f.op(VPUNPCKLQDQ, products[1], products[0])
	u := f.xor(f.op(VPADDQ, hi, hi), hi)
	f.xor2To(lo, u, dst)
	f.xor2To(f.op(VPSHUFB, f.op(VPSRLQ, U8(60), hi), f.overflow), f.op(VPSLLQ, U8(3), u), dst)
}

func butterflies(m multiplier, layers int, d direction) {
	f := newGF64(m)
	w := f.width
	x, twiddleBase := base("x"), base("base")
	stride, run := inBytes(arg("stride")), inBytes(arg("run"))
	row := strided(stride)
	steps, firstStep := base("steps"), clone(U32(0))
	parts := 64 / int(w) // vectors in eight lanes
	order := []int{0, 1, 2}[:layers]
	if d == transposed {
		slices.Reverse(order)
	}

	countDown(arg("blocks"), 1, func() {
		type place struct{ layer, block, part int }
		twiddles := map[place][]Op{}
		for layer := range layers {
			for block := range 1 << layer {
				step := w.op(VPBROADCASTQ, Mem{Base: steps, Index: firstStep, Scale: 1 << layer, Disp: 8 * block})
				for part := range parts {
					twiddles[place{layer, block, part}] = f.factor(w.xor(at(twiddleBase, 64*layer+int(w)*part), step))
				}
			}
		}
		p := clone(x)
		countDown(clone(run), 64, func() {
			for part := range parts {
				v := vectors(1<<layers, func(i int) VecVirtual { return w.load(row(p, i)) })
				for _, layer := range order {
					half := len(v) / 2 >> layer
					for i := range v {
						if i&half != 0 {
							continue
						}
						a, b := v[i], v[i+half]
						if d != forward {
							a, b = b, a
						}
						if d == transposed {
							w.xorTo(a, b)
						}
						f.mulAdd(twiddles[place{layer, i / (2 * half), part}], f.factor(b), a)
						if d != transposed {
							w.xorTo(a, b)
						}
					}
				}
				for i := range v {
					w.move(v[i], row(p, i))
				}
				advance(int(w), p)
			}
		})
		LEAQ(Mem{Base: x, Index: stride, Scale: 1 << layers}, x)
		advance(8, firstStep)
	})
}

func mulWords(m multiplier) {
	f := newGF64(m)
	w := f.width
	dst, a, b := base("dst"), base("a"), base("b")
	countDown(length("dst"), w.words(), func() {
		product := w.zero()
		f.mulAdd(f.factor(w.load(at(a, 0))), f.factor(w.load(at(b, 0))), product)
		w.move(product, at(dst, 0))
		advance(int(w), dst, a, b)
	})
}
