package safefile

import (
	"io/fs"
	"os"
	"slices"
)

// HasCompanion reports whether the file at path has a companion with a suffix, by any name that
// [Resolve] finds.
func HasCompanion(path, suffix string) bool {
	name, err := Resolve(path, suffix)
	if err != nil || path == "" {
		return false
	}
	_, err = os.Lstat(name + suffix)
	return err == nil
}

// Same reports whether two open files are one. Some file systems that ignore case give each spelling of
// a name its own identity, so it compares the names too.
func Same(a, b *os.File) bool {
	infoA, errA := a.Stat()
	infoB, errB := b.Stat()
	if errA != nil || errB != nil {
		return false
	}
	return os.SameFile(infoA, infoB) || IsAt(a, PathOf(b))
}

// IsAt reports whether an open file is the one at path, in any spelling.
func IsAt(file *os.File, path string) bool {
	info, errFile := file.Stat()
	other, errPath := os.Stat(path)
	if errFile != nil || errPath != nil {
		return false
	}
	if os.SameFile(info, other) {
		return true
	}
	own := PathOf(file)
	if own == "" {
		return false
	}
	own, errFile = Spelled(own)
	path, errPath = Spelled(path)
	return errFile == nil && errPath == nil && own == path
}

// HasOtherName reports whether a file has a hard link in its folder.
func HasOtherName(path string, info fs.FileInfo) bool {
	entries, _ := os.ReadDir(folder(path))
	return slices.ContainsFunc(entries, func(entry fs.DirEntry) bool {
		other, err := os.Lstat(folder(path) + entry.Name())
		return err == nil && entry.Name() != info.Name() && os.SameFile(info, other)
	})
}
