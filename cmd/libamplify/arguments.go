//go:build cgo

package main

// #include <stddef.h>
// #include <stdint.h>
import "C"

import (
	"cmp"
	"math"
	"unsafe"

	"github.com/privamp/privamp/amplify"
)

// arguments turns C values into Go ones, and keeps the first error. No result may be used until err
// has been found nil.
type arguments struct{ err error }

func (a *arguments) refuse(err error) { a.err = cmp.Or(a.err, err) }

func (a *arguments) need(name string, p unsafe.Pointer) {
	if p == nil {
		a.refuse(invalid("%s is NULL", name))
	}
}

func (a *arguments) family(name *C.char) amplify.Family {
	a.need("family", unsafe.Pointer(name))
	f, err := amplify.ParseFamily(C.GoString(name))
	a.refuse(err)
	return f
}

func (a *arguments) count(name string, n C.int64_t) int {
	if n < 0 || n > math.MaxInt {
		a.refuse(invalid("%s is %d, but must be from 0 to %d", name, n, math.MaxInt))
	}
	return int(n)
}

// maxBytes fits an int, and exceeds the longest valid argument: a seed a little over twice the key's length.
const maxBytes = amplify.MaxKeyBits

func (a *arguments) bytes(name string, p unsafe.Pointer, n C.size_t) []byte {
	switch {
	case n == 0:
	case p == nil:
		a.refuse(invalid("%s is NULL, but is said to have %d bytes", name, n))
	case n > maxBytes || uintptr(n) > -uintptr(p):
		a.refuse(invalid("%s is said to have %d bytes, more than any key, seed or output can", name, n))
	default:
		return unsafe.Slice((*byte)(p), int(n))
	}
	return nil
}
