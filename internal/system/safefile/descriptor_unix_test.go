//go:build linux || darwin

package safefile

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestPathOfRedirectedInput(t *testing.T) {
	folder, err := filepath.EvalSymlinks(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(folder, "secret é.pad")
	descriptor, err := syscall.Open(path, os.O_CREATE|os.O_RDONLY, 0o600)
	if err != nil {
		t.Fatal(err)
	}
	input := os.NewFile(uintptr(descriptor), "/dev/stdin")
	defer input.Close()
	if got := PathOf(input); got != path {
		t.Errorf("got %q, want %q", got, path)
	}

	if err := os.Remove(path); err != nil {
		t.Fatal(err)
	}
	if got := PathOf(input); got != "" {
		t.Errorf("a deleted file is at %q", got)
	}
}
