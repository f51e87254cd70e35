// Package safefile writes files that appear whole or not at all, and never over another by accident.
//
// On Linux a file has no name until it is complete, so not even a kill leaves a part of it behind.
// Elsewhere it has a hidden name, which [Abandon] removes.
package safefile

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// Modes of new files. On Windows too, a secret file is for its owner alone.
const (
	Secret fs.FileMode = 0o600
	Public fs.FileMode = 0o644
)

// A File is being written. Always call [File.Close]; without a [Publish] before, it leaves nothing.
type File struct {
	// WillRead keeps a long file in the cache, to be read back.
	WillRead bool

	file   *os.File
	path   string
	hidden string // the file's name for now, if it has one

	scratch          bool
	written, started int64 // how many bytes there are, and how many are on their way to the disk
}

// Create starts a file that will be at path, where nothing may be yet.
func Create(path string, mode fs.FileMode) (*File, error) {
	return CreateAs(path, rand.Text()[:12], mode)
}

// CreateAs is [Create] for a caller that holds a lock, and looks for what a crash has left at [Hidden].
func CreateAs(path, hidden string, mode fs.FileMode) (*File, error) {
	if _, err := os.Lstat(path); err == nil {
		return nil, &fs.PathError{Op: "create", Path: path, Err: fs.ErrExist}
	} else if !errors.Is(err, fs.ErrNotExist) || path == "" || os.IsPathSeparator(path[len(path)-1]) {
		return nil, about("create", path, err)
	}
	return start(path, hidden, mode)
}

// folder returns the folder that holds path. Unlike [filepath.Dir], it leaves ".." for the system to
// resolve, which differs after a symbolic link.
func folder(path string) string {
	dir, _ := filepath.Split(path)
	if dir == "" {
		return "." + string(filepath.Separator)
	}
	return dir
}

func start(path, hidden string, mode fs.FileMode) (*File, error) {
	if err := step("create"); err != nil {
		return nil, about("create", path, err)
	}
	if file, err := openUnnamed(folder(path), mode); err == nil {
		return &File{file: file, path: path}, nil
	}
	return startHidden(path, hidden, mode)
}

// Hidden returns the path that a file beside this one has while it is written, if it must have one.
func Hidden(path, name string) string { return folder(path) + ".amplify-" + name }

func startHidden(path, name string, mode fs.FileMode) (*File, error) {
	pending.Lock()
	defer pending.Unlock()
	hidden := Hidden(path, name)
	file, err := createNew(hidden, mode)
	if err != nil {
		return nil, about("create", path, err)
	}
	pending.paths[hidden] = file
	return &File{file: file, path: path, hidden: hidden}, nil
}

// about restates an error for the name that the user knows.
func about(op, path string, err error) error {
	if err == nil {
		return nil
	}
	if inner := errors.Unwrap(err); inner != nil {
		err = inner
	}
	return &fs.PathError{Op: op, Path: path, Err: portable(err)}
}

// Write appends to the file.
func (f *File) Write(b []byte) (int, error) {
	if err := step("write"); err != nil {
		return 0, about("write", f.path, err)
	}
	n, err := f.file.Write(b)
	// The disk works while the caller does, and leaves little for Publish to wait for.
	f.written += int64(n)
	if !f.scratch && f.written-f.started >= 8<<20 {
		startWriteback(f.file, f.started, f.written-f.started)
		f.started = f.written
		if !f.WillRead {
			dropCache(f.file, 0, f.written)
		}
	}
	return n, about("write", f.path, err)
}

// ReadAt reads back what was written.
func (f *File) ReadAt(b []byte, offset int64) (int, error) { return f.file.ReadAt(b, offset) }

// Close ends the file's use.
func (f *File) Close() error {
	pending.Lock()
	defer pending.Unlock()
	f.file.Close() // Publish has synced all that matters
	if f.hidden != "" {
		os.Remove(f.hidden)
		delete(pending.paths, f.hidden)
	}
	return nil
}

// Publish makes the files durable and gives them their names, in order. If it fails, none has its name.
func Publish(files ...*File) (err error) {
	if err := Sync(files...); err != nil {
		return err
	}
	pending.Lock()
	defer pending.Unlock()
	for _, f := range files {
		if err := f.name(); err != nil {
			return about("create", f.path, err)
		}
		defer func() {
			if err != nil {
				os.Remove(f.path)
			}
		}()
		if err := SyncFolderOf(f.path); err != nil {
			return err
		}
	}
	return nil
}

// Sync is [File.Sync] for several files.
func Sync(files ...*File) error {
	for _, f := range files {
		if err := f.Sync(); err != nil {
			return err
		}
	}
	return nil
}

func (f *File) name() error {
	if err := step("name"); err != nil {
		return err
	}
	if f.hidden == "" {
		return linkUnnamed(f.file, f.path)
	}
	if err := f.file.Close(); err != nil {
		return err
	}
	return moveNew(f.hidden, f.path)
}

// Sync makes the file's contents durable, so that [Publish] has little left to do.
func (f *File) Sync() error { return about("write", f.path, syncFile(f.file)) }

func syncFile(file *os.File) error {
	if err := step("sync"); err != nil {
		return err
	}
	return file.Sync()
}

// SyncFolderOf makes the name of a file, or of a folder, durable.
func SyncFolderOf(path string) error {
	err := step("sync")
	if err == nil {
		err = flushFolder(folder(path))
	}
	return about("sync the folder of", path, err)
}
