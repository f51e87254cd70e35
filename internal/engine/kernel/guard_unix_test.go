//go:build unix

package kernel

import (
	"math/rand/v2"
	"os"
	"runtime/debug"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"
)

// guarded returns whole pages with room for size bytes, between two pages that cannot be touched.
func guarded(t testing.TB, size int) []byte {
	page := os.Getpagesize()
	size = (size + page - 1) / page * page
	area, err := unix.Mmap(-1, 0, size+2*page, unix.PROT_NONE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err == nil {
		err = unix.Mprotect(area[page:][:size], unix.PROT_READ|unix.PROT_WRITE)
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { unix.Munmap(area) })
	return area[page:][:size]
}

func TestGuardPagesCatchAnOverrun(t *testing.T) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if recover() == nil {
			t.Error("reading one byte too far did not fault")
		}
	}()
	placed = atEnd
	b := randomBytes(t, rand.New(rand.NewPCG(1, 2)), 63)
	t.Log(Default().Dot(unsafe.Slice(&b[0], 64), make([]byte, 64)))
}
