package main

import (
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
			function(w.name("expand256"+string(d)), "func(x []uint64, unit int)", func() { expand256(w, d) })
			function(w.name("bitPass"+string(d)), "func(x []uint64, half, gap int)", func() { bitPass(w, d) })
			function(w.name("lastBitPasses"+string(d)), "func(x []uint64)", func() { lastBitPasses(w, d) })
		}
	}
}

// convert16 holds sixteen coefficients in registers for all four passes.
func convert16(w width, d direction) {
	steps := stepsOf(d, 16, []pass{{8, 2}, {4, 1}, {8, 4}, {2, 1}})
	eachColumn(w, 16, func(unit Register) func(Register) {
		row := strided(unit)
		return func(p Register) { w.runSteps(steps, spaced(row, p, 16)) }
	})
}

// expand256 uses that all its passes move coefficients by multiples of 15. So those of one residue modulo 15 form a
// chain, which goes through all four passes with one load and one store of each.
func expand256(w width, d direction) {
	const chains = 15
	steps := stepsOf(d, 256, []pass{{128, 8}, {64, 4}, {32, 2}, {16, 1}})
	eachColumn(w, 256, func(unit Register) func(Register) {
		link := GP64()
		IMUL3Q(U8(chains), unit, link)
		row := strided(link)
		return func(p Register) {
			first := clone(p)
			for chain := range chains {
				var own []step
				for _, s := range steps {
					if s.to%chains == chain {
						own = append(own, step{s.to / chains, s.from / chains})
					}
				}
				w.runSteps(own, spaced(row, first, (255-chain)/chains+1))
				ADDQ(unit, first)
			}
		}
	})
}

// eachColumn runs a body for each vector of the first coefficient of each block. prepare returns the body.
func eachColumn(w width, coefficients int, prepare func(unit Register) func(p Register)) {
	p, unit := base("x"), inBytes(arg("unit"))
	end := sum(p, inBytes(length("x")))
	body := prepare(unit)
	Label("block")
	countDown(clone(unit), int(w), func() {
		body(p)
		advance(int(w), p)
	})
	rest := GP64()
	IMUL3Q(U32(coefficients-1), unit, rest)
	ADDQ(rest, p)
	CMPQ(p, end)
	JB(LabelRef("block"))
}

// spaced extends the addresses that [strided] gives from 8 rows to n.
func spaced(row func(Register, int) Mem, p Register, n int) func(i int) Mem {
	bases := []Register{p}
	for 8*len(bases) < n {
		next := GP64()
		LEAQ(row(bases[len(bases)-1], 8), next)
		bases = append(bases, next)
	}
	return func(i int) Mem { return row(bases[i/8], i%8) }
}
