package main

/*
#cgo LDFLAGS: -lm4ri
#include <m4ri/m4ri.h>
*/
import "C"

import (
	"crypto/rand"
	"fmt"
	"log"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/gf2"
)

// matrices times the product of two 4096×4096 matrices beside M4RI's two methods, on one core.
func matrices() {
	const n = 4096
	random := func() (gf2.Matrix, *C.mzd_t) {
		ours, err := gf2.RandomMatrix(rand.Reader, n, n)
		check(err)
		return ours, toM4RI(ours)
	}
	a, theirA := random()
	b, theirB := random()
	c, theirC := gf2.Matrix{}, C.mzd_init(n, n)
	r := rates(
		side{func() { c, _ = a.Mul(b) }, 1e6},
		side{func() { C.mzd_mul(theirC, theirA, theirB, 0) }, 1e6},
		side{func() { C.mzd_mul_m4rm(theirC, theirA, theirB, 0) }, 1e6})
	if C.mzd_equal(theirC, toM4RI(c)) == 0 {
		log.Fatal("M4RI disagrees with us")
	}
	kernel, err := amplify.Kernel()
	check(err)
	ours, theirs := r[0], max(r[1], r[2]) // products per millisecond
	fmt.Printf("M4RI: %.3g ms for a 4096×4096 product; ", 1/theirs)
	fmt.Printf("`%s`: %.3g ms, %.1f× as fast.\n", kernel, 1/ours, ours/theirs)
}

func toM4RI(m gf2.Matrix) *C.mzd_t {
	theirs := C.mzd_init(C.int(m.Rows()), C.int(m.Cols()))
	for i := range m.Rows() {
		for k, word := range m.Row(i).Words() {
			C.mzd_xor_bits(theirs, C.int(i), C.int(64*k), 64, C.word(word))
		}
	}
	return theirs
}
