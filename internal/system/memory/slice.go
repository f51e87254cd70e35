package memory

import "bytes"

// A Slice is a file in one piece of memory. Within its capacity it never moves, and so leaves no copies.
type Slice []byte

// Write appends p.
func (s *Slice) Write(p []byte) (int, error) {
	*s = append(*s, p...)
	return len(p), nil
}

// ReadAt implements [io.ReaderAt].
func (s *Slice) ReadAt(p []byte, offset int64) (int, error) {
	return bytes.NewReader(*s).ReadAt(p, offset)
}
