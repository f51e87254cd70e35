package safefile

import (
	"context"
	"os"
	"runtime"
	"time"

	"github.com/gofrs/flock"
)

// Lock waits until nobody else holds the lock on an existing file, and takes it. The system releases
// it when the process ends.
func Lock(ctx context.Context, path string) (unlock func(), err error) {
	flag := os.O_RDWR // which NFS needs for an exclusive lock
	if runtime.GOOS == "windows" {
		// A lock there also bars reading, so it goes on a file of its own.
		path += ".lock"
		flag |= os.O_CREATE
	} else if !writable(path) {
		flag = os.O_RDONLY
	}
	lock := flock.New(path, flock.SetFlag(flag))
	if _, err := lock.TryLockContext(ctx, 5*time.Millisecond); err != nil {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		return nil, about("lock", path, err)
	}
	return func() { lock.Close() }, nil
}

func writable(path string) bool {
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	return err == nil && file.Close() == nil
}
