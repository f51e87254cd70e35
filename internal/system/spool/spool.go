// Package spool gives public data of any length a private place, where nobody else can change it.
package spool

import (
	"bytes"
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

// New returns a place for about size bytes, where a negative size is unknown. That is memory for a
// short file, or else a scratch file in a folder, whose pages the system can take back. limited says
// that the caller has a limit on its memory.
func New(size int64, limited bool, folder string) (File, error) {
	most := int64(16 << 20)
	if limited {
		most = 1 << 20
	}
	if 0 <= size && size <= most {
		return memory.NewBuffer(size), nil
	}
	file, err := safefile.Scratch(folder)
	if err != nil {
		// The folder for temporary files is often memory, so it is the second choice.
		file, err = safefile.Scratch(os.TempDir())
	}
	if err == nil {
		return file, nil
	}
	// A machine may have no folder to write to, and still have plenty of memory.
	if size >= 0 && !limited && memory.Allowed(5*size, 0) == 5*size {
		return memory.NewBuffer(size), nil
	}
	return nil, err
}

// SizeOf returns the size of r if that is a regular file or in memory, or else -1.
func SizeOf(r io.Reader) int64 {
	if data, ok := r.(*bytes.Reader); ok {
		return int64(data.Len())
	}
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
