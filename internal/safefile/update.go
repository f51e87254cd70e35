package safefile

import (
	"context"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

// Replace puts a small file in the place of another, or of none. After a crash either is there, whole.
func Replace(path string, data []byte, mode fs.FileMode) error {
	if err := step("create"); err != nil {
		return about("create", path, err)
	}
	f, err := startHidden(path, mode)
	if err != nil {
		return err
	}
	defer f.Close()
	if _, err := f.Write(data); err != nil {
		return err
	}
	if err := f.Sync(); err != nil {
		return err
	}
	if err = f.file.Close(); err == nil {
		err = step("name")
	}
	if err == nil {
		err = moveOver(f.hidden, path)
	}
	if err != nil {
		return about("replace", path, err)
	}
	return syncFolder(path)
}

// Zero overwrites a range of a file with zeros, durably. It punches no hole, which would only let go
// of the blocks and leave their contents.
func Zero(file *os.File, start, end int64) error {
	zeros := make([]byte, min(end-start, 1<<20))
	for at := start; at < end; at += int64(len(zeros)) {
		piece := zeros[:min(int64(len(zeros)), end-at)]
		if err := step("write"); err != nil {
			return about("write", file.Name(), err)
		}
		if _, err := file.WriteAt(piece, at); err != nil {
			return err
		}
		startWriteback(file, at, int64(len(piece)))
	}
	return about("sync", file.Name(), syncFile(file))
}

// Lock waits until nobody else holds the lock on an existing file, and takes it. The system lets go
// of it when the process ends.
func Lock(ctx context.Context, path string) (unlock func(), err error) {
	flag := os.O_RDWR // which NFS needs for an exclusive lock
	if runtime.GOOS == "windows" {
		// A lock there also bars reading, so it goes on a file of its own.
		path, flag = path+".lock", flag|os.O_CREATE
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

// Resolve returns the name under which a file has, or would have, its companion with a suffix. That is
// its absolute name without symbolic links, or a hard link in that folder which has the companion.
func Resolve(path, suffix string) (string, error) {
	path, err := absolute(path)
	if _, missing := os.Lstat(path + suffix); err != nil || missing == nil {
		return path, err
	}
	info, err := os.Stat(path)
	entries, _ := os.ReadDir(filepath.Dir(path)) // a folder need not be readable
	for _, e := range entries {
		if name, ok := strings.CutSuffix(filepath.Join(filepath.Dir(path), e.Name()), suffix); ok {
			if other, err := os.Lstat(name); err == nil && os.SameFile(info, other) {
				return name, nil
			}
		}
	}
	return path, err
}

func absolute(path string) (string, error) {
	// filepath.Abs would shorten "link/.." before the link is followed.
	path, err := filepath.EvalSymlinks(path)
	if err != nil || filepath.IsAbs(path) {
		return path, err
	}
	if runtime.GOOS == "windows" { // where a name can be relative to a drive
		return filepath.Abs(path)
	}
	here, err := os.Getwd()
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(here + "/" + path)
}

// SyncIfAble makes an output durable if it has a Sync method, and is not a pipe or a device.
func SyncIfAble(w io.Writer) error {
	if file, ok := w.(*os.File); ok {
		if info, err := file.Stat(); err != nil || !info.Mode().IsRegular() {
			return err
		}
	}
	if s, ok := w.(interface{ Sync() error }); ok {
		return s.Sync()
	}
	return nil
}
