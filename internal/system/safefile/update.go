package safefile

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"
)

// Replace atomically creates or replaces a small file. A crash leaves the old contents or the new, whole.
// It may also leave a hidden file, which the next call removes. So the caller must hold a lock that covers path.
func Replace(path string, data []byte, mode fs.FileMode) error {
	if err := step("create"); err != nil {
		return about("create", path, err)
	}
	digest := sha256.Sum256([]byte(filepath.Base(path))) // since the name itself may be as long as any can be
	hidden := hex.EncodeToString(digest[:6])
	os.Remove(Hidden(path, hidden))
	f, err := startHidden(path, hidden, mode)
	if err != nil {
		return err
	}
	defer f.Close()
	f.OwnLike(path)
	if _, err := f.Write(data); err != nil {
		return err
	}
	if err := f.Sync(); err != nil {
		return err
	}
	if err := f.file.Close(); err != nil {
		return about("replace", path, err)
	}
	return Rename(f.hidden, path)
}

// ReadReplaced reads up to so many bytes of a file that [Replace] writes. It tries again if that may be under way. For
// that moment the file is missing on some FUSE mounts, and barred on Windows.
func ReadReplaced(path string, maxBytes int64) ([]byte, error) {
	var file *os.File
	err := WhileBusy(func() (err error) {
		file, err = os.Open(path)
		if errors.Is(err, fs.ErrNotExist) {
			time.Sleep(10 * time.Millisecond)
			file, err = os.Open(path)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, maxBytes))
}

// Rename moves a file over another in the same folder, atomically and durably.
func Rename(from, to string) error {
	if err := step("name"); err != nil {
		return about("replace", to, err)
	}
	if err := moveOver(from, to); err != nil {
		return about("replace", to, err)
	}
	return SyncFolderOf(to)
}

// Remove deletes a file, though a loss of power may bring it back.
func Remove(path string) error {
	if err := step("name"); err != nil {
		return about("remove", path, err)
	}
	return os.Remove(path)
}

// WriteAt changes a file in place. [SyncFile] makes that durable.
func WriteAt(file *os.File, b []byte, offset int64) error {
	if err := step("write"); err != nil {
		return about("write", file.Name(), err)
	}
	_, err := file.WriteAt(b, offset)
	return err
}

// SyncFile makes a file's contents durable.
func SyncFile(file *os.File) error { return about("sync", file.Name(), syncFile(file)) }

// Zero overwrites a range of a file with zeros, durably. It does not punch a hole, which would only
// free the blocks and leave their contents on the disk.
func Zero(file *os.File, start, end int64) error {
	zeros := make([]byte, min(end-start, 1<<20))
	for at := start; at < end; at += int64(len(zeros)) {
		piece := zeros[:min(int64(len(zeros)), end-at)]
		if err := WriteAt(file, piece, at); err != nil {
			return err
		}
		startWriteback(file, at, int64(len(piece)))
	}
	return SyncFile(file)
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
