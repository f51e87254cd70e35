//go:build unix

package safefile

import (
	"os"
	"syscall"
)

// OwnLike gives the file to the owner of another, if root is writing it. Otherwise one run as root would lock that user
// out.
func (f *File) OwnLike(path string) {
	if os.Geteuid() != 0 {
		return
	}
	if info, err := os.Stat(path); err == nil {
		owner := info.Sys().(*syscall.Stat_t)
		f.file.Chown(int(owner.Uid), int(owner.Gid)) // which a file system without owners refuses
	}
}
