// Package keyfile reads keys and bare seeds from files.
package keyfile

import (
	"errors"
	"fmt"
	"io"
	"os"
)

// ErrRefused is matched by every error about what a file is or holds.
var ErrRefused = errors.New("refused key file")

type refusal string

func (r refusal) Error() string { return string(r) }
func (r refusal) Unwrap() error { return ErrRefused }

func refuse(format string, a ...any) error { return refusal(fmt.Sprintf(format, a...)) }

// A Key is a string of bits that has been read, or can be.
type Key struct {
	io.ReaderAt
	Bits int64
	Form string
}

// Read returns the key in a file, which must stay open.
func Read(file *os.File) (*Key, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, refuse("it is not a regular file")
	}
	start := make([]byte, min(info.Size(), 4096))
	defer clear(start)
	if _, err := io.ReadFull(file, start); err != nil {
		return nil, err
	}
	printable := 0
	for _, b := range start {
		printable += int((uint32(b) - 0x7f) & (0x08 - uint32(b)) >> 31)
	}
	if len(start) >= 16 && printable >= len(start)*19/20 {
		return nil, refuse("it is text, and text read as bytes claims more entropy than it has; give the key as raw bytes")
	}
	return &Key{file, 8 * info.Size(), "raw bytes"}, nil
}
