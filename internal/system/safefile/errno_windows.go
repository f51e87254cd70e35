package safefile

import (
	"errors"
	"syscall"

	"golang.org/x/sys/windows"
)

func isBusy(err error) bool {
	return errors.Is(err, windows.ERROR_ACCESS_DENIED) || errors.Is(err, windows.ERROR_SHARING_VIOLATION)
}

// portable makes an error match the Unix error of the same meaning, which is the one that callers look for.
func portable(err error) error {
	switch err {
	case windows.ERROR_DISK_FULL, windows.ERROR_HANDLE_DISK_FULL:
		return synonym{err, syscall.ENOSPC}
	case windows.ERROR_WRITE_PROTECT:
		return synonym{err, syscall.EROFS}
	}
	return err
}

// A synonym has the words of one error, and also matches another.
type synonym struct {
	error
	other error
}

func (s synonym) Unwrap() []error { return []error{s.error, s.other} }
