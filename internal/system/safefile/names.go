package safefile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/privamp/privamp/internal/diag"
)

// DisplayName returns the name by which the user knows an open file.
func DisplayName(file *os.File) string {
	if file == os.Stdin {
		return "standard input"
	}
	return file.Name()
}

// PathOf returns a path that leads to an open regular file, or "" if none is known. On Linux, macOS and
// Windows that works for standard input too.
func PathOf(file *os.File) string {
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return ""
	}
	candidates := []string{descriptorPath(file)}
	if !strings.HasPrefix(file.Name(), "/dev/") {
		candidates = append(candidates, file.Name())
	}
	for _, path := range candidates {
		resolved, err := filepath.EvalSymlinks(path)
		if err != nil {
			continue
		}
		if other, err := os.Stat(resolved); err == nil && os.SameFile(info, other) {
			return resolved
		}
	}
	return ""
}

// Stat is [os.Stat] for a file that is about to be opened. Its error says "open" on every system.
func Stat(path string) (fs.FileInfo, error) {
	info, err := os.Stat(path)
	return info, about("open", path, err)
}

// ExplainExisting words the error of [Create] for a file that exists, whose name a setting can change.
// It passes other errors on.
func ExplainExisting(err error, setting diag.Setting) error {
	existing, ok := errors.AsType[*fs.PathError](err)
	if !ok || !errors.Is(err, fs.ErrExist) {
		return err
	}
	if info, err := os.Stat(existing.Path); err == nil && info.Mode()&fs.ModeDevice != 0 {
		err = diag.Errorf(fs.ErrExist, "%s is a device, and this output must be a new file", existing.Path)
		return diag.Advise(err, "Name one with %s.", setting)
	}
	err = diag.Errorf(fs.ErrExist, "%s already exists, and nothing is ever overwritten", existing.Path)
	return diag.Advise(err, "Move it away, or choose another name with %s.", setting)
}
