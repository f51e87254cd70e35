//go:build cgo

package main

// #include "exports.h"
import "C"

import (
	"cmp"
	"math"
	"unsafe"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/system/memory"
)

// arguments turns C values into Go ones, and keeps the first error. No result may be used until err
// has been found nil.
type arguments struct{ err error }

func (a *arguments) refuse(err error) { a.err = cmp.Or(a.err, err) }

func (a *arguments) need(name string, p unsafe.Pointer) {
	if p == nil {
		a.refuse(diag.Invalid("%s is NULL", name))
	}
}

// text refuses an empty one, which the libraries would take for one that was left out.
func (a *arguments) text(name string, p *C.char) string {
	a.need(name, unsafe.Pointer(p))
	text := C.GoString(p)
	if text == "" {
		a.refuse(diag.Invalid("%s is empty", name))
	}
	return text
}

func (a *arguments) family(name *C.char) amplify.Family {
	f, err := amplify.ParseFamily(a.text("family", name))
	a.refuse(err)
	return f
}

func (a *arguments) count(name string, n C.int64_t) int {
	if n < 0 || int64(n) > math.MaxInt {
		a.refuse(diag.Invalid("%s is %d, but must be from 0 to %d", name, n, math.MaxInt))
	}
	return int(n)
}

// maxBytes fits an int, and exceeds the longest valid argument: a seed a little over twice the key's length.
const maxBytes = amplify.MaxKeyBits

func (a *arguments) bytes(name string, p unsafe.Pointer, n C.size_t) []byte {
	switch {
	case n == 0:
	case p == nil:
		a.refuse(diag.Invalid("%s is NULL, but is said to have %d bytes", name, n))
	case n > maxBytes || uintptr(n) > -uintptr(p):
		a.refuse(diag.Invalid("%s is said to have %d bytes, more than any key, seed or output can", name, n))
	default:
		return unsafe.Slice((*byte)(p), int(n))
	}
	return nil
}

// bits returns a string whose length is given in bits, and that length.
func (a *arguments) bits(name string, p unsafe.Pointer, n C.int64_t) ([]byte, int) {
	if n < 0 || n > amplify.MaxKeyBits {
		a.refuse(diag.Invalid("%s_bits is %d, but must be from 0 to %d", name, n, amplify.MaxKeyBits))
		return nil, 0
	}
	return a.bytes(name, p, C.size_t(bitstring.Bytes(int(n)))), int(n)
}

// output returns a buffer whose size is in *n, and leaves 0 there. It must not overlap the others.
func (a *arguments) output(name string, p unsafe.Pointer, n *C.size_t, others ...[]byte) *output {
	a.need(name+"_bytes", unsafe.Pointer(n))
	if n == nil {
		return &output{name: name, length: new(C.size_t)}
	}
	o := &output{name: name, buffer: a.bytes(name, p, *n), length: n}
	*n = 0
	a.apart(name, o.buffer, others...)
	return o
}

func (a *arguments) apart(name string, out []byte, others ...[]byte) {
	for _, other := range others {
		if memory.Overlap(out, other) {
			a.refuse(diag.Invalid("%s overlaps another buffer", name))
		}
	}
}
