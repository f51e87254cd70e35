//go:build !windows && !darwin

package safefile

import (
	"fmt"
	"os"
)

// descriptorPath returns a path that leads to an open file on Linux, and most likely nowhere on other systems.
func descriptorPath(file *os.File) string { return fmt.Sprint("/proc/self/fd/", file.Fd()) }
