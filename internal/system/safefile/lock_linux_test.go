package safefile

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// flockOnSMB reports a lock that is held as Linux's SMB client does.
func flockOnSMB(fd, how int) error {
	err := unix.Flock(fd, how)
	if err == unix.EWOULDBLOCK {
		return unix.EACCES
	}
	return err
}

// flockOnNFS acts as NFS does if the file named key cannot be written.
func flockOnNFS(fd, how int) error {
	var key, file unix.Stat_t
	if err := errors.Join(unix.Stat("key", &key), unix.Fstat(fd, &file)); err != nil {
		return err
	}
	if file.Ino == key.Ino && how&unix.LOCK_EX != 0 {
		return unix.EBADF
	}
	return unix.Flock(fd, how)
}

// waits reports whether a lock on the file is still not taken after a while.
func waits(t *testing.T, path string) bool {
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	locked, err := OpenLocked(ctx, path, os.O_RDONLY)
	if err == nil {
		locked.Close()
	}
	return errors.Is(err, context.DeadlineExceeded)
}

// Another version may take a plain, exclusive flock on the file itself.
func TestLockExcludesItselfAndAPlainFlock(t *testing.T) {
	systems := map[string]func(int, int) error{"local": unix.Flock, "SMB": flockOnSMB, "NFS": flockOnNFS}
	for name, system := range systems {
		t.Run(name, func(t *testing.T) {
			flock = system
			defer func() { flock = unix.Flock }()
			t.Chdir(t.TempDir())
			plain, err := os.Create("key")
			if err != nil {
				t.Fatal(err)
			}
			defer plain.Close()
			tryPlain := func() error { return unix.Flock(int(plain.Fd()), unix.LOCK_EX|unix.LOCK_NB) }

			locked, err := OpenLocked(t.Context(), "key", os.O_RDONLY)
			if err != nil {
				t.Fatal(err)
			}
			if !waits(t, "key") {
				t.Error("a second lock does not wait for the first")
			}
			if err := tryPlain(); err != unix.EWOULDBLOCK {
				t.Errorf("a plain flock on a locked file gives %v", err)
			}
			locked.Close()
			if err := tryPlain(); err != nil {
				t.Errorf("a plain flock after Close gives %v", err)
			}
			if !waits(t, "key") {
				t.Error("the lock does not wait for a plain flock")
			}
		})
	}
}

func TestLockFollowsAFileThatIsReplacedDuringTheWait(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pad")
	if err := os.WriteFile(path, []byte("old"), Secret); err != nil {
		t.Fatal(err)
	}
	defer func() { flock = unix.Flock }()
	flock = func(int, int) error {
		flock = unix.Flock
		if err := Replace(path, []byte("new"), Secret); err != nil {
			return err
		}
		return unix.EWOULDBLOCK
	}
	locked, err := OpenLocked(t.Context(), path, os.O_RDWR)
	if err != nil {
		t.Fatal(err)
	}
	defer locked.Close()
	got, err := io.ReadAll(locked)
	if string(got) != "new" {
		t.Errorf("the locked file holds %q, %v", got, err)
	}
}
