package safefile

import (
	"io"
	"io/fs"
	"os"
)

// Replace atomically creates or replaces a small file. A crash leaves the old contents or the new, whole.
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
	if err := f.file.Close(); err != nil {
		return about("replace", path, err)
	}
	if err := step("name"); err != nil {
		return about("replace", path, err)
	}
	if err := moveOver(f.hidden, path); err != nil {
		return about("replace", path, err)
	}
	return syncFolder(path)
}

// Zero overwrites a range of a file with zeros, durably. It does not punch a hole, which would only
// free the blocks and leave their contents on the disk.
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
