//go:build hooks

package safefile

import (
	"errors"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/windows"
)

func TestErrorsMatchTheirUnixNames(t *testing.T) {
	t.Chdir(t.TempDir())
	defer func() { Fault = nil }()
	for cause, want := range map[error]error{
		windows.ERROR_DISK_FULL:        syscall.ENOSPC,
		windows.ERROR_HANDLE_DISK_FULL: syscall.ENOSPC,
		windows.ERROR_WRITE_PROTECT:    syscall.EROFS,
	} {
		Fault = func(string) error { return cause }
		err := Replace("state", nil, Secret)
		if !errors.Is(err, want) || !errors.Is(err, cause) || !strings.HasSuffix(err.Error(), cause.Error()) {
			t.Errorf("got %q, want %q that matches %q", err, cause, want)
		}
	}
}
