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
	"runtime"
	"slices"
	"time"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/gf2"
)

// order is the number of rows and of columns.
const order = 4096

// matrices times the product, the rank and solving beside M4RI's methods, on one core.
func matrices() {
	runtime.GOMAXPROCS(1) // so that the garbage collector gets no core of its own
	kernel, err := amplify.Kernel()
	check(err)
	fmt.Printf("%d×%d in `%s`, the shortest of %d runs of each:\n\n", order, order, kernel, runsPerRound**rounds)
	fmt.Println("| operation | ours | M4RI | its fastest method | ratio |")
	fmt.Println("|---|---|---|---|---|")
	products(randomMatrix(), randomMatrix())
	ranks(randomMatrix())
	invertible := randomMatrix()
	for invertible.Rank() < order {
		invertible = randomMatrix()
	}
	solutions(invertible)
}

func randomMatrix() gf2.Matrix {
	m, err := gf2.RandomMatrix(rand.Reader, order, order)
	check(err)
	return m
}

func products(a, b gf2.Matrix) {
	c, err := a.Mul(b)
	check(err)
	theirA, theirB, want := toM4RI(a), toM4RI(b), toM4RI(c)
	got := C.mzd_init(order, order)
	methods := []method{
		{"mzd_mul", func() { C.mzd_mul(got, theirA, theirB, 0) }},
		{"mzd_mul_m4rm", func() { C.mzd_mul_m4rm(got, theirA, theirB, 0) }},
	}
	for _, theirs := range methods {
		C.mzd_set_ui(got, 0)
		theirs.run()
		if C.mzd_equal(got, want) == 0 {
			log.Fatalf("%s disagrees with us on the product", theirs.name)
		}
	}
	race("product", func() { a.Mul(b) }, methods...)
}

// A method is one way to do an operation.
type method struct {
	name string
	run  func()
}

const runsPerRound = 5

// race prints a row of the table. The methods take turns at single runs, and the shortest run of each
// counts, since noise only adds time.
func race(operation string, ours func(), theirs ...method) {
	methods := append([]method{{run: ours}}, theirs...)
	times := make([][]float64, len(methods)) // in milliseconds
	for range runsPerRound * *rounds {
		for i, m := range methods {
			start := time.Now()
			m.run()
			times[i] = append(times[i], 1000*time.Since(start).Seconds())
		}
	}
	fastest := 1
	for i := 2; i < len(methods); i++ {
		if slices.Min(times[i]) < slices.Min(times[fastest]) {
			fastest = i
		}
	}
	ourTime, theirTime := slices.Min(times[0]), slices.Min(times[fastest])
	fmt.Printf("| %s | %.3g ms | %.3g ms | `%s` | %.1f× |\n",
		operation, ourTime, theirTime, methods[fastest].name, theirTime/ourTime)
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
