package safefile

import (
	"context"
	"errors"
	"os"
	"time"
)

// A Locked is an open file that nobody else has locked. Do all reading and writing through it: on an SMB
// mount the lock bars every other descriptor, in this process too.
type Locked struct {
	*os.File
	unlock func()
}

// errBusy reports a lock that somebody else holds.
var errBusy = errors.New("it is locked")

// OpenLocked waits until nobody else holds the lock on an existing file, and opens it with the lock
// taken. The flag is [os.O_RDONLY] or [os.O_RDWR]. The system releases the lock when the process ends.
func OpenLocked(ctx context.Context, path string, flag int) (*Locked, error) {
	for pause := 100 * time.Microsecond; ctx.Err() == nil; pause = min(2*pause, 5*time.Millisecond) {
		// Each try opens the file anew, since it may be replaced during the wait.
		locked, err := tryOpenLocked(path, flag)
		if err != errBusy {
			return locked, err
		}
		time.Sleep(pause)
	}
	return nil, ctx.Err()
}

func tryOpenLocked(path string, flag int) (*Locked, error) {
	file, err := os.OpenFile(path, os.O_RDWR, 0) // which NFS needs for an exclusive lock
	if err != nil && flag == os.O_RDONLY {
		file, err = os.Open(path)
	}
	if err != nil {
		return nil, err
	}
	unlock, err := tryLock(file)
	if err == nil {
		return &Locked{file, unlock}, nil
	}
	file.Close()
	if err == errBusy {
		return nil, err
	}
	return nil, about("lock", path, err)
}

// Close lets go of the lock, and closes the file.
func (l *Locked) Close() error {
	l.unlock()
	return l.File.Close()
}
