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

// A product is not yet reduced. Its two vectors have those of the even and of the odd words.
type product []VecVirtual

func (f gf64) multiply(a, b []Op) product {
	return vectors(2, func(i int) VecVirtual {
		p := f.clmulWidth.clmul(a[0], i, b[0], i)
		if f.width == f.clmulWidth {
			return p
		}
		both := YMM()
		VINSERTI128(U8(1), sse.clmul(a[1], i, b[1], i), p.AsY(), both)
		return both
	})
}

// add takes nil for zero.
func (f gf64) add(p, q product) product {
	if p == nil || q == nil {
		return slices.Concat(p, q)
	}
	return vectors(2, func(i int) VecVirtual { return f.xor(p[i], q[i]) })
}

// reduceTo adds a product to dst.
//
// The product's upper word hi has 63 bits, and stands for hi·(x + 1)(x^3 + 1). The bits of that
// which pass x^63 depend on hi's top nibble alone, and their reduction is looked up.
func (f gf64) reduceTo(p product, dst VecVirtual) {
	hi := f.op(VPUNPCKHQDQ, p[1], p[0])
	lo := f.op(VPUNPCKLQDQ, p[1], p[0])
	u := f.xor(f.op(VPADDQ, hi, hi), hi)
	f.xor2To(lo, u, dst)
	f.xor2To(f.op(VPSHUFB, f.op(VPSRLQ, U8(60), hi), f.overflow), f.op(VPSLLQ, U8(3), u), dst)
}

// A coefficient is a vector plus products that it still owes. Only one that is to be multiplied or stored needs them
// reduced, so three layers take 8 reductions for their 12 products.
type coefficient struct {
	VecVirtual
	owed product
}

func (f gf64) settle(e *coefficient) {
	if len(e.owed) > 0 {
		f.reduceTo(e.owed, e.VecVirtual)
	}
	e.owed = nil
}

// A butterfly adds twiddle·b to a, and a to b, in the order of a direction. It is due if both are then multiplied or
// stored, so that they had best share a reduction at once.
type butterfly struct {
	twiddle []Op
	a, b    *coefficient
	isDue   bool
}

// pairs returns the butterflies of a layer, with those first that the next layer waits for.
func pairs(d direction, v []coefficient, half int, isLast bool, twiddle func(block int) []Op) []butterfly {
	var urgent, rest []butterfly
	for i := range v {
		if i&half != 0 {
			continue
		}
		next := butterfly{twiddle(i / (2 * half)), &v[i], &v[i+half], i&(half/2) != 0}
		if d != forward {
			next.a, next.b, next.isDue = next.b, next.a, d != transposed && !next.isDue
		}
		next.isDue = next.isDue || isLast
		if next.isDue && d != transposed || d == transposed && len(next.a.owed) == 0 {
			urgent = append(urgent, next)
		} else {
			rest = append(rest, next)
		}
	}
	return append(urgent, rest...)
}

// layer starts all its products before it reduces any, so that the multiplier is kept busy.
func (f gf64) layer(d direction, butterflies []butterfly) {
	addAToB := func(x butterfly) {
		f.xorTo(x.a.VecVirtual, x.b.VecVirtual)
		x.b.owed = f.add(x.a.owed, x.b.owed)
	}
	var products []product
	for _, x := range butterflies {
		if d == transposed {
			addAToB(x)
		}
		f.settle(x.b)
		products = append(products, f.multiply(x.twiddle, f.factor(x.b.VecVirtual)))
	}
	for i, x := range butterflies {
		x.a.owed = f.add(x.a.owed, products[i])
		if x.isDue {
			f.settle(x.a)
		}
		if d != transposed {
			addAToB(x)
		}
	}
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
				v := make([]coefficient, 1<<layers)
				for i := range v {
					v[i].VecVirtual = w.load(row(p, i))
				}
				for _, layer := range order {
					twiddle := func(block int) []Op { return twiddles[place{layer, block, part}] }
					f.layer(d, pairs(d, v, len(v)/2>>layer, layer == order[layers-1], twiddle))
				}
				for i := range v {
					w.move(v[i].VecVirtual, row(p, i))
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
		f.reduceTo(f.multiply(f.factor(w.load(at(a, 0))), f.factor(w.load(at(b, 0)))), product)
		w.move(product, at(dst, 0))
		advance(int(w), dst, a, b)
	})
}
