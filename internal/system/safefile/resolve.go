package safefile

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// Resolve returns the name under which a file has, or would have, its companion with a suffix. That is
// its absolute name, without symbolic links and spelled as its folders list it, or a hard link in that
// folder which has the companion.
func Resolve(path, suffix string) (string, error) {
	path, err := absolute(path)
	if err != nil {
		return path, err
	}
	path, err = respell(path)
	if err != nil {
		return path, err
	}
	if _, err := os.Lstat(path + suffix); err == nil {
		return path, nil
	}
	info, err := os.Stat(path)
	if err != nil {
		return path, err
	}
	// A folder that ignores case may also take other names for a file, such as the short ones of FAT.
	if !mayHaveLinks(info) && !mayBeMisspelled(filepath.Split(path)) {
		return path, nil
	}
	entries, _ := os.ReadDir(filepath.Dir(path)) // a folder need not be readable
	for _, e := range entries {
		if name, ok := strings.CutSuffix(filepath.Join(filepath.Dir(path), e.Name()), suffix); ok {
			if other, err := os.Lstat(name); err == nil && os.SameFile(info, other) {
				return name, nil
			}
		}
	}
	return path, nil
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
