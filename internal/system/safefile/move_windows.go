package safefile

import (
	"time"

	"golang.org/x/sys/windows"
)

// moveNew renames a file unless the new name is taken.
func moveNew(from, to string) error { return move(from, to, 0) }

func moveOver(from, to string) error { return move(from, to, windows.MOVEFILE_REPLACE_EXISTING) }

func move(from, to string, flags uint32) error {
	source, err := windows.UTF16PtrFromString(from)
	if err != nil {
		return err
	}
	target, err := windows.UTF16PtrFromString(to)
	if err != nil {
		return err
	}
	// A file cannot be replaced while a reader or a virus scanner has it open, which is never for long.
	start := time.Now()
	for {
		err := windows.MoveFileEx(source, target, flags|windows.MOVEFILE_WRITE_THROUGH)
		busy := err == windows.ERROR_ACCESS_DENIED || err == windows.ERROR_SHARING_VIOLATION
		if !busy || time.Since(start) > 2*time.Second {
			return err
		}
		time.Sleep(5 * time.Millisecond)
	}
}

// flushFolder has nothing to do: Windows cannot sync a folder, and move writes through.
func flushFolder(string) error { return nil }
