package safefile

import (
	"os"
	"strings"

	"golang.org/x/sys/windows"
)

// descriptorPath returns the path that the system knows for an open file, or "" if there is none.
func descriptorPath(file *os.File) string {
	buffer := make([]uint16, windows.MAX_LONG_PATH)
	n, err := windows.GetFinalPathNameByHandle(windows.Handle(file.Fd()), &buffer[0], uint32(len(buffer)), 0)
	if err != nil || int(n) >= len(buffer) {
		return ""
	}
	path := windows.UTF16ToString(buffer[:n])
	if share, ok := strings.CutPrefix(path, `\\?\UNC\`); ok {
		return `\\` + share
	}
	return strings.TrimPrefix(path, `\\?\`)
}
