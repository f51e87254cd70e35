package main

/*
#cgo LDFLAGS: -lm4ri
#include <m4ri/m4ri.h>
*/
import "C"

import (
	"crypto/rand"
	"log"

	"github.com/privamp/privamp/gf2"
)

// M4RI works in place, so each of its runs starts with a copy into memory that it already has. Each of
// ours allocates its copy.

// ranks times the rank of m beside M4RI's ways to an echelon form that is not reduced.
func ranks(m gf2.Matrix) {
	theirs, work := toM4RI(m), C.mzd_init(order, order)
	rowOrder, columnOrder := C.mzp_init(order), C.mzp_init(order)
	want := m.Rank()
	byM4RI := func(name string, rank func() C.rci_t) method {
		run := func() {
			C.mzd_copy(work, theirs)
			if int(rank()) != want {
				log.Fatalf("%s disagrees with us on the rank", name)
			}
		}
		run()
		return method{name, run}
	}
	race("rank", func() { m.Rank() },
		byM4RI("mzd_echelonize_m4ri", func() C.rci_t { return C.mzd_echelonize_m4ri(work, 0, 0) }),
		byM4RI("mzd_echelonize_pluq", func() C.rci_t { return C.mzd_echelonize_pluq(work, 0) }),
		byM4RI("mzd_ple", func() C.rci_t { return C.mzd_ple(work, rowOrder, columnOrder, 0) }))
}

// solutions times the solving of m·x = y, for an invertible m, beside M4RI's solver and its reduced
// echelon form of [m y].
func solutions(m gf2.Matrix) {
	y, err := gf2.RandomVector(rand.Reader, order)
	check(err)
	x, err := m.Solve(y)
	check(err)

	theirs, theirY, want := toM4RI(m), columnToM4RI(y), columnToM4RI(x)
	work, got := C.mzd_init(order, order), C.mzd_init(order, 1)
	both, bothWork := C.mzd_concat(nil, theirs, theirY), C.mzd_init(order, order+1)
	methods := []method{
		{"mzd_solve_left", func() {
			C.mzd_solve_left(C.mzd_copy(work, theirs), C.mzd_copy(got, theirY), 0, 0)
		}},
		{"mzd_echelonize_m4ri", func() {
			C.mzd_echelonize_m4ri(C.mzd_copy(bothWork, both), 1, 0)
			C.mzd_submatrix(got, bothWork, 0, order, order, order+1)
		}},
		{"mzd_echelonize_pluq", func() {
			C.mzd_echelonize_pluq(C.mzd_copy(bothWork, both), 1)
			C.mzd_submatrix(got, bothWork, 0, order, order, order+1)
		}},
	}
	for _, theirs := range methods {
		C.mzd_set_ui(got, 0)
		theirs.run()
		if C.mzd_equal(got, want) == 0 {
			log.Fatalf("%s disagrees with us on the solution", theirs.name)
		}
	}
	race("solving", func() { m.Solve(y) }, methods...)
}

func columnToM4RI(v gf2.Vector) *C.mzd_t {
	row, err := gf2.MatrixFromRows(v)
	check(err)
	return toM4RI(row.Transpose())
}
