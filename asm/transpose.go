package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func transposeKernels() {
	for _, w := range tiers {
		function(w.name("interleave"), "func(lanes, rows []uint64)", func() { interleave(w, false) })
		function(w.name("deinterleave"), "func(rows, lanes []uint64)", func() { interleave(w, true) })
		function(w.name("transposeLanes"), "func(x *[512]uint64)", func() { transposeLanes(w) })
	}
}

func interleave(w width, undo bool) {
	rows, lanes := base("rows"), base("lanes")
	rowBytes := length("rows") // eight rows, and eight bytes in a word
	row := strided(rowBytes)
	n := w.words()
	countDown(clone(rowBytes), int(w), func() {
		for first := 0; first < 8; first += n {
			from := func(i int) Mem { return row(rows, first+i) }
			to := func(i int) Mem { return at(lanes, 64*i+8*first) }
			if undo {
				from, to = to, from
			}
			for i, v := range w.transposeWords(vectors(n, func(i int) VecVirtual { return w.load(from(i)) })) {
				w.move(v, to(i))
			}
		}
		advance(int(w), rows)
		advance(64*n, lanes)
	})
}

// transposeLanes does the six exchanges in two sweeps, each on eight rows at a time.
func transposeLanes(w width) {
	for _, distance := range []int{8, 1} {
		masks := vectors(3, func(i int) VecVirtual { return w.splat((1<<64 - 1) / (1<<(distance<<i) + 1)) })
		p := arg("x")
		repeat(U32(8), func() {
			for part := 0; part < 64; part += int(w) {
				v := vectors(8, func(i int) VecVirtual { return w.load(at(p, 64*distance*i+part)) })
				for level, mask := range masks {
					shift := U8(distance << level)
					for i := range v {
						if j := i | 1<<level; j != i {
							differ := w.and(mask, w.xor(w.op(VPSRLQ, shift, v[i]), v[j]))
							w.xorTo(differ, v[j])
							w.xorTo(w.op(VPSLLQ, shift, differ), v[i])
						}
					}
				}
				for i := range v {
					w.move(v[i], at(p, 64*distance*i+part))
				}
			}
			advance(64*8/distance, p)
		})
	}
}
