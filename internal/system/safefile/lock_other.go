//go:build !unix || aix || solaris

package safefile

import (
	"os"
	"runtime"

	"github.com/gofrs/flock"
)

func tryLock(file *os.File) (unlock func(), err error) {
	path, flag := file.Name(), os.O_RDWR
	if runtime.GOOS == "windows" {
		// A lock there also bars reading, so it goes on a file of its own.
		path += ".lock"
		flag |= os.O_CREATE
	}
	lock := flock.New(path, flock.SetFlag(flag))
	taken, err := lock.TryLock()
	if err != nil {
		return nil, err
	}
	if !taken {
		return nil, errBusy
	}
	return func() { lock.Close() }, nil
}
