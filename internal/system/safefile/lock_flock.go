//go:build unix && !aix && !solaris

package safefile

import (
	"errors"
	"io/fs"
	"os"

	"golang.org/x/sys/unix"
)

// flock is replaced by tests, to act as a network file system.
var flock = unix.Flock

// tryLock takes the lock on the file itself, where every version looks for it.
func tryLock(file *os.File) (unlock func(), err error) {
	unlock, err = tryFlock(file, unix.LOCK_EX)
	if err == unix.EBADF {
		return tryLockReadOnly(file)
	}
	return unlock, err
}

// tryLockReadOnly is for NFS, where a file that cannot be written takes only a shared lock. That keeps
// out whoever can write it, and a lock on a file of its own keeps out the others.
func tryLockReadOnly(file *os.File) (unlock func(), err error) {
	unlockShared, err := tryFlock(file, unix.LOCK_SH)
	if err != nil {
		return nil, err
	}
	path := file.Name() + ".lock"
	beside, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, Secret)
	if err != nil {
		_, missing := os.Lstat(path)
		readOnly := errors.Is(err, unix.EROFS) || errors.Is(err, fs.ErrPermission) && missing != nil
		if readOnly { // so nothing that the lock guards can be changed either
			return unlockShared, nil
		}
		unlockShared()
		return nil, err
	}
	unlockBeside, err := tryFlock(beside, unix.LOCK_EX)
	if err != nil {
		beside.Close()
		unlockShared()
		return nil, err
	}
	return func() {
		unlockBeside()
		beside.Close()
		unlockShared()
	}, nil
}

func tryFlock(file *os.File, kind int) (unlock func(), err error) {
	err = flock(int(file.Fd()), kind|unix.LOCK_NB)
	switch err {
	case nil:
		// Closing would not be enough while a child process, between fork and exec, shares the descriptor.
		return func() { flock(int(file.Fd()), unix.LOCK_UN) }, nil
	case unix.EWOULDBLOCK, unix.EINTR:
		return nil, errBusy
	case unix.EACCES: // how Linux's SMB client reports a lock that is held
		return nil, errBusy
	}
	return nil, err
}
