package safefile

import (
	"io/fs"
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

func openUnnamed(folder string, mode fs.FileMode) (*os.File, error) {
	if _, err := os.Stat("/proc/self/fd"); err != nil { // linkUnnamed needs it
		return nil, err
	}
	return os.OpenFile(folder, os.O_RDWR|unix.O_TMPFILE, mode)
}

func linkUnnamed(file *os.File, path string) error {
	return unix.Linkat(unix.AT_FDCWD, descriptorPath(file), unix.AT_FDCWD, path, unix.AT_SYMLINK_FOLLOW)
}

// mayHaveLinks reports whether a file may have another hard link.
func mayHaveLinks(info fs.FileInfo) bool {
	stat, ok := info.Sys().(*syscall.Stat_t)
	return !ok || stat.Nlink != 1
}

// startWriteback starts writing a range to the disk. It ignores errors, which the final sync reports.
func startWriteback(file *os.File, offset, size int64) {
	_ = unix.SyncFileRange(int(file.Fd()), offset, size, unix.SYNC_FILE_RANGE_WRITE)
}

// release frees the first size bytes of a scratch file. It ignores errors, since Close frees them anyway.
func release(file *os.File, size int64) {
	_ = unix.Fallocate(int(file.Fd()), unix.FALLOC_FL_PUNCH_HOLE|unix.FALLOC_FL_KEEP_SIZE, 0, size)
}

// dropCache evicts the cached pages that lie well before an offset, and are on the disk by now.
// Later writes then reuse those pages, which is much cheaper than touching fresh ones.
func dropCache(file *os.File, start, offset int64) {
	if end := offset - 64<<20; end > start {
		_ = unix.Fadvise(int(file.Fd()), start, end-start, unix.FADV_DONTNEED) // only advice
	}
}
