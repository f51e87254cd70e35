package memory

import "io"

const chunkBytes = 4 << 20

// A Buffer is a file in memory. It grows without moving its bytes, so it leaves no stray copies of
// secrets. The zero value is empty.
type Buffer struct {
	chunks [][]byte
	size   int64
	isLong bool // it is expected to be
}

// NewBuffer returns an empty Buffer that is quickest for about so many bytes.
func NewBuffer(size int64) *Buffer { return &Buffer{isLong: size >= hugePage} }

// Size returns the number of bytes written.
func (b *Buffer) Size() int64 { return b.size }

// Write appends p.
func (b *Buffer) Write(p []byte) (int, error) {
	for rest := p; len(rest) > 0; {
		switch {
		case b.size == 0 && !b.isLong:
			b.chunks = [][]byte{make([]byte, chunkBytes)} // small pages, of which a short file touches few
		case b.size%chunkBytes == 0:
			b.chunks = append(b.chunks, Bytes(chunkBytes))
		}
		n := copy(b.chunks[len(b.chunks)-1][b.size%chunkBytes:], rest)
		rest = rest[n:]
		b.size += int64(n)
	}
	return len(p), nil
}

// ReadAt implements [io.ReaderAt].
func (b *Buffer) ReadAt(p []byte, offset int64) (n int, err error) {
	for n < len(p) {
		at := offset + int64(n)
		if at < 0 || at >= b.size {
			return n, io.EOF
		}
		n += copy(p[n:], b.chunk(int(at / chunkBytes))[at%chunkBytes:])
	}
	return n, nil
}

func (b *Buffer) chunk(i int) []byte {
	return b.chunks[i][:min(chunkBytes, b.size-int64(i)*chunkBytes)]
}

// Close zeroes the buffer, and empties it.
func (b *Buffer) Close() error {
	for i := range b.chunks {
		clear(b.chunk(i))
	}
	*b = Buffer{}
	return nil
}
