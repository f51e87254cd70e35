package otp

import (
	"errors"

	"golang.org/x/sys/windows"
)

// mayBeRenaming reports whether a file may have failed to open only because it is being replaced.
func mayBeRenaming(err error) bool {
	return errors.Is(err, windows.ERROR_SHARING_VIOLATION) || errors.Is(err, windows.ERROR_ACCESS_DENIED)
}
