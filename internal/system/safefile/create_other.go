//go:build !windows

package safefile

import (
	"io/fs"
	"os"
)

// createNew makes a file where there is none, and opens it to read and write.
func createNew(path string, mode fs.FileMode) (*os.File, error) {
	return os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, mode)
}
