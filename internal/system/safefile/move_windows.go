package safefile

import (
	"errors"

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

func move(from, to string, flags uint32) error {
	source, err := windows.UTF16PtrFromString(from)
	if err != nil {
		return err
	}
	target, err := windows.UTF16PtrFromString(to)
	if err != nil {
		return err
	}
	return WhileBusy(func() error { return windows.MoveFileEx(source, target, flags|windows.MOVEFILE_WRITE_THROUGH) })
}

// flushFolder has nothing to do: Windows cannot sync a folder, and move writes through.
func flushFolder(string) error { return nil }
