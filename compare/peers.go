package main

/*
#cgo LDFLAGS: -ldl -lgf2x -lfftw3
#include <dlfcn.h>
#include <fftw3.h>
#include <gf2x.h>
#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>

// Peers that allocate in every call get a warm heap, which never goes back to the system.
__attribute__((constructor)) static void keep_heap(void) {
	mallopt(M_ARENA_MAX, 1);
	mallopt(M_MMAP_MAX, 0);
	mallopt(M_TRIM_THRESHOLD, -1);
}

static void call(void *f, uint64_t *c, uint64_t *a, uint64_t *b, unsigned words) {
	((void (*)(uint64_t *, uint64_t *, uint64_t *, unsigned))f)(c, a, b, words);
}
*/
import "C"

import (
	"errors"
	"math"
	"unsafe"
)

// A peer prepares a run of the Toeplitz product in a job. It returns the run, and the function that
// reads a bit of the product afterwards. Only the run is timed, so a peer pays nothing for bit order.
type peer func(j job) (run func(), bit func(i int) byte)

// cSlice returns n aligned values of C's memory, which last until the job is closed.
func cSlice[T any](j job, n int) []T {
	p := C.aligned_alloc(64, C.size_t((n*int(unsafe.Sizeof(*new(T)))+63)&^63))
	*j.cleanups = append(*j.cleanups, func() { C.free(p) })
	s := unsafe.Slice((*T)(p), n)
	clear(s)
	return s
}

// multiplier makes a peer of a polynomial multiplier, for m = n/2. The product is then the upper
// half of x times the lower diagonals, plus the lower half of x times the upper ones.
func multiplier(multiply func(c, a, b *C.uint64_t, words int)) peer {
	return func(j job) (func(), func(int) byte) {
		words := j.m / 64
		x, t, c := cSlice[C.uint64_t](j, words), cSlice[C.uint64_t](j, 2*words), cSlice[C.uint64_t](j, 4*words)
		for i := range j.m {
			x[i/64] |= C.uint64_t(bit(j.key, i)) << (i % 64)
		}
		for i := 1; i < j.n; i++ {
			t[i/64] |= C.uint64_t(j.diagonal(i-1)) << (i % 64)
		}
		return func() {
				multiply(&c[0], &x[0], &t[0], words)
				multiply(&c[2*words], &x[0], &t[words], words)
			}, func(i int) byte {
				return byte((c[words+i/64] ^ c[2*words+i/64]) >> (i % 64) & 1)
			}
	}
}

var gf2x = multiplier(func(c, a, b *C.uint64_t, words int) { C.gf2x_mul(c, a, C.ulong(words), b, C.ulong(words)) })

func loadBitpolymul(path string) (peer, error) {
	name, symbol := C.CString(path), C.CString("bitpolymul_2_64")
	defer C.free(unsafe.Pointer(name))
	defer C.free(unsafe.Pointer(symbol))
	var f unsafe.Pointer
	if library := C.dlopen(name, C.RTLD_NOW); library != nil {
		f = C.dlsym(library, symbol)
	}
	if f == nil {
		return nil, errors.New(C.GoString(C.dlerror()))
	}
	return multiplier(func(c, a, b *C.uint64_t, words int) { C.call(f, c, a, b, C.uint(words)) }), nil
}

// fftw is the usual floating-point method: a cyclic convolution of n doubles, rounded.
func fftw(j job) (func(), func(int) byte) {
	n := C.int(j.n)
	x, t, y := cSlice[C.double](j, j.n), cSlice[C.double](j, j.n), cSlice[C.double](j, j.n)
	a, b := cSlice[complex128](j, j.n/2+1), cSlice[complex128](j, j.n/2+1)
	pointer := func(s []complex128) *C.fftw_complex { return (*C.fftw_complex)(unsafe.Pointer(&s[0])) }
	C.fftw_set_timelimit(3)
	forward := C.fftw_plan_dft_r2c_1d(n, &x[0], pointer(a), C.FFTW_MEASURE)
	backward := C.fftw_plan_dft_c2r_1d(n, pointer(a), &y[0], C.FFTW_MEASURE)
	*j.cleanups = append(*j.cleanups, func() { C.fftw_destroy_plan(forward); C.fftw_destroy_plan(backward) })
	clear(x)
	for i := range j.n - j.m {
		x[i] = C.double(bit(j.key, i))
	}
	for i := range j.n - 1 {
		t[i] = C.double(j.diagonal(i))
	}
	return func() {
			C.fftw_execute(forward)
			C.fftw_execute_dft_r2c(forward, &t[0], pointer(b))
			for i := range a {
				a[i] *= b[i]
			}
			C.fftw_execute(backward)
		}, func(i int) byte {
			return byte(int64(math.Round(float64(y[j.n-j.m-1+i])/float64(j.n))) & 1)
		}
}
