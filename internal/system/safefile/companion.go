package safefile

import "os"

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
