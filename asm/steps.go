package main

import (
	"cmp"
	"maps"
	"slices"

	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// A pass is one of Tier.Pass in the kernel package, in coefficients.
type pass struct{ half, gap int }

// A step adds one coefficient to another.
type step struct{ to, from int }

// stepsOf lists the steps of some passes over n coefficients.
func stepsOf(d direction, n int, passes []pass) (steps []step) {
	for _, p := range passes {
		for i := n - 1; i > 0; i-- {
			s := step{i - p.half + p.gap, i}
			if d != forward {
				s.to, s.from = s.from, s.to
			}
			if i&p.half != 0 {
				steps = append(steps, s)
			}
		}
	}
	if d == transposed {
		slices.Reverse(steps)
	}
	return steps
}

func (w width) registers() int {
	if w == avx512 {
		return 32
	}
	return 16
}

// runSteps keeps coefficients in registers. If those run out, it stores the one that is needed last.
func (w width) runSteps(steps []step, address func(i int) Mem) {
	held, changed := map[int]VecVirtual{}, map[int]bool{}
	inOrder := func() []int { return slices.Sorted(maps.Keys(held)) }
	release := func(i int) {
		if changed[i] {
			w.move(held[i], address(i))
		}
		delete(held, i)
		delete(changed, i)
	}
	for done, s := range steps {
		wait := func(i int) uint { // which is greatest for one that is never needed
			return uint(slices.IndexFunc(steps[done:], func(s step) bool { return s.to == i || s.from == i }))
		}
		for _, i := range []int{s.from, s.to} {
			if held[i] != nil {
				continue
			}
			if len(held) == w.registers() {
				release(slices.MaxFunc(inOrder(), func(a, b int) int { return cmp.Compare(wait(a), wait(b)) }))
			}
			held[i] = w.load(address(i))
		}
		w.xorTo(held[s.from], held[s.to])
		changed[s.to] = true
	}
	for _, i := range inOrder() {
		release(i)
	}
}
