package otp_test

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(b []byte) (int, error) { return f(b) }

// openScratch returns the start of the file in a folder that this process has open, or nil.
func openScratch(folder string, size int) []byte {
	for _, descriptor := range must(filepath.Glob("/proc/self/fd/*")) {
		target, _ := os.Readlink(descriptor) // that of the listing itself is gone
		if strings.HasPrefix(target, folder+"/") {
			return must(os.ReadFile(descriptor))[:size]
		}
	}
	return nil
}

// A scratch file outlives its use in the disk's free blocks. Under a key that can be guessed, the same
// plaintext would leave the same bytes there twice.
func TestScratchFilesHaveFreshKeys(t *testing.T) {
	const textBytes = 4 << 20 // the least that does not stay in memory
	text := random(2, textBytes)
	alice, _ := newParties(t, random(1, textBytes+100), 0)
	folder := must(filepath.EvalSymlinks(filepath.Dir(alice.path)))

	var scratch [2][]byte
	for i := range scratch {
		// The source fails when all of it is in the scratch file, so that the pad is never opened.
		source := io.MultiReader(pipe(text), readerFunc(func([]byte) (int, error) {
			scratch[i] = openScratch(folder, 32)
			return 0, io.ErrClosedPipe
		}))
		if _, err := alice.Encrypt(ctx, io.Discard, source); err != io.ErrClosedPipe || scratch[i] == nil {
			t.Fatalf("got %v, and the scratch file %x", err, scratch[i])
		}
	}
	if bytes.Equal(scratch[0], scratch[1]) {
		t.Error("two scratch files hold the same bytes")
	}
}
