package safefile

import (
	"errors"
	"time"

	"golang.org/x/sys/windows"
)

// moveNew renames a file unless the new name is taken.
func moveNew(from, to string) error { return move(from, to, 0) }

// errHeld is no [fs.ErrPermission], which callers take for a folder that cannot be written.
var errHeld = errors.New("another program has it open, or it is read-only")

func moveOver(from, to string) error {
	err := move(from, to, windows.MOVEFILE_REPLACE_EXISTING)
	if isBusy(err) {
		return errHeld
	}
	return err
}

func isBusy(err error) bool {
	return err == windows.ERROR_ACCESS_DENIED || err == windows.ERROR_SHARING_VIOLATION
}

func move(from, to string, flags uint32) error {
	source, err := windows.UTF16PtrFromString(from)
	if err != nil {
		return err
	}
	target, err := windows.UTF16PtrFromString(to)
	if err != nil {
		return err
	}
	// A file cannot be replaced while a reader or a virus scanner has it open, which is seldom for long.
	start := time.Now()
	for {
		err := windows.MoveFileEx(source, target, flags|windows.MOVEFILE_WRITE_THROUGH)
		if !isBusy(err) || time.Since(start) > 2*time.Second {
			return err
		}
		time.Sleep(5 * time.Millisecond)
	}
}

// flushFolder has nothing to do: Windows cannot sync a folder, and move writes through.
func flushFolder(string) error { return nil }
