// Package spool gives public data of any length a private place, where nobody else can change it.
package spool

import (
	"io"
	"os"

	"github.com/privamp/privamp/internal/system/memory"
	"github.com/privamp/privamp/internal/system/safefile"
)

// A File is written once and then read. Closing it leaves nothing.
type File interface {
	io.WriteCloser
	io.ReaderAt
}

// New returns a place for about size bytes, where a negative size is unknown. That is memory if there
// is plenty and the caller has no limit, or else a scratch file in a folder.
func New(size int64, limited bool, folder string) (File, error) {
	const small = 1 << 20
	plenty := !limited && memory.Allowed(5*size, 0) == 5*size
	if size >= 0 && (size <= small || plenty) {
		return new(memory.Buffer), nil
	}
	file, err := safefile.Scratch(folder)
	if err != nil {
		// The folder for temporary files is often memory, so it is the second choice.
		file, err = safefile.Scratch(os.TempDir())
	}
	if err != nil {
		return nil, err
	}
	return file, nil
}

// SizeOf returns the size of r if that is a regular file, or else -1.
func SizeOf(r io.Reader) int64 {
	file, ok := r.(*os.File)
	if !ok {
		return -1
	}
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return -1
	}
	return info.Size()
}
