package safefile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A file system that ignores case opens one file by many names. Under FUSE, as with exfat-fuse, the
// kernel takes each spelling of a path for a file of its own, with its own cache and its own locks. A
// state that was replaced under one spelling is then still the old one under another.

// ErrSpelling reports a file that exists, but whose folder does not tell which name is its own.
var ErrSpelling = errors.New("cannot find the folder's own spelling of")

// lstat is replaced by tests, to act as a file system that ignores case.
var lstat = os.Lstat

// Spelled returns the absolute path of an existing file, with each name as its folder lists it. It
// follows symbolic links, except in the last name.
func Spelled(path string) (string, error) {
	dir, err := absolute(folder(path))
	if err != nil {
		return "", err
	}
	return respell(filepath.Join(dir, filepath.Base(path)))
}

// respell is [Spelled] for a path that is clean and absolute, and has no links to follow.
func respell(path string) (string, error) {
	dir, name := filepath.Dir(path), filepath.Base(path)
	if dir == path {
		return path, nil
	}
	dir, err := respell(dir)
	if err != nil {
		return "", err
	}
	if mayBeMisspelled(dir, name) {
		name, err = listedName(dir, name)
	}
	if err != nil {
		return "", fmt.Errorf("%w %s: %v", ErrSpelling, path, err)
	}
	return filepath.Join(dir, name), nil
}

// mayBeMisspelled reports whether a name also opens in another case, so that the folder has to be
// read. On an ordinary file system it costs one look-up, however large the folder.
func mayBeMisspelled(dir, name string) bool {
	for i, letter := range name {
		other := unicode.ToUpper(letter)
		if other == letter {
			other = unicode.ToLower(letter)
		}
		if other == letter {
			continue
		}
		variant := name[:i] + string(other) + name[i+utf8.RuneLen(letter):]
		info, err := lstat(filepath.Join(dir, variant))
		if !errors.Is(err, fs.ErrNotExist) {
			return !isOneFile(filepath.Join(dir, name), info)
		}
		if letter < utf8.RuneSelf { // file systems differ only on other letters
			return false
		}
	}
	return false
}

// isOneFile reports whether the system is known to keep one cache for a path and another spelling of it,
// as macOS and Windows do. On Linux, equal inode numbers do not show that, since FUSE can pass them on.
func isOneFile(path string, other fs.FileInfo) bool {
	if runtime.GOOS == "linux" {
		return false
	}
	info, err := lstat(path)
	return err == nil && os.SameFile(info, other)
}

// listedName returns the name as the folder lists it. If the folder cannot be read, or lists nothing
// like it, the name stays.
func listedName(dir, name string) (string, error) {
	listing, err := os.Open(dir)
	if errors.Is(err, fs.ErrPermission) {
		return name, nil
	}
	if err != nil {
		return "", err
	}
	defer listing.Close()
	names, err := listing.Readdirnames(0)
	if err != nil {
		return "", err
	}
	alike := slices.DeleteFunc(names, func(listed string) bool { return !strings.EqualFold(listed, name) })
	switch {
	case len(alike) == 0 || slices.Contains(alike, name):
		return name, nil
	case len(alike) == 1:
		return alike[0], nil
	}
	return "", errors.New("the folder lists several names that differ from it only in case")
}
