package safefile

import (
	"os"
	"runtime"
	"unsafe"

	"golang.org/x/sys/unix"
)

// descriptorPath returns the path that the system knows for an open file, or "" if there is none.
func descriptorPath(file *os.File) string {
	// fcntl(2) wants a buffer of MAXPATHLEN bytes. Its address goes as a number, so it must not move.
	path := new([unix.PathMax]byte)
	var pinner runtime.Pinner
	pinner.Pin(path)
	defer pinner.Unpin()
	address := int(uintptr(unsafe.Pointer(path)))
	if _, err := unix.FcntlInt(file.Fd(), unix.F_GETPATH, address); err != nil {
		return ""
	}
	return unix.ByteSliceToString(path[:])
}
