// Package memory allocates large buffers, and finds out how much memory there is for them.
package memory

import (
	"slices"
	"unsafe"
)

const (
	cacheLine = 64
	hugePage  = 2 << 20
)

// Words returns n zero words that start on a cache line. A large buffer is put on huge pages where
// the system has them, which makes its first touch and its strided passes much cheaper.
func Words(n int) []uint64 {
	if n == 0 {
		return nil
	}
	align := cacheLine
	if 8*n >= hugePage {
		align = hugePage
	}
	x := make([]uint64, n+align/8)
	skip := int(-uintptr(unsafe.Pointer(&x[0]))%uintptr(align)) / 8
	x = x[skip : skip+n : skip+n]
	if align == hugePage {
		adviseHugePages(unsafe.Slice((*byte)(unsafe.Pointer(&x[0])), 8*n))
	}
	return x
}

// Bytes is [Words] for bytes.
func Bytes(n int) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(Words((n+7)/8)))), n)
}

// Overlap reports whether a and b share a byte.
func Overlap(a, b []byte) bool {
	return len(a) > 0 && len(b) > 0 &&
		uintptr(unsafe.Pointer(&a[0])) <= uintptr(unsafe.Pointer(&b[len(b)-1])) &&
		uintptr(unsafe.Pointer(&b[0])) <= uintptr(unsafe.Pointer(&a[len(a)-1]))
}

// Prefault has the system provide the pages of large, fresh buffers from another thread, while the caller
// does something else. It changes no word of them.
func Prefault(buffers ...[]uint64) {
	const stepWords = hugePage / 8 // the process cannot map memory during a step
	buffers = slices.DeleteFunc(buffers, func(x []uint64) bool { return len(x) < 4*stepWords })
	if len(buffers) == 0 {
		return
	}
	go func() {
		for _, x := range buffers {
			for step := range slices.Chunk(x, stepWords) {
				populate(unsafe.Slice((*byte)(unsafe.Pointer(&step[0])), 8*len(step)))
			}
		}
	}()
}
