package memory

import "io"

const chunkBytes = 4 << 20

// A Buffer is a file in memory. It grows without moving its bytes, so it leaves no stray copies of
// secrets. The zero value is empty.
type Buffer struct {
	chunks   [][]byte
	size     int64
	expected int64 // its final size, or 0 if that is unknown
}

// NewBuffer returns an empty Buffer that is quickest for about so many bytes.
func NewBuffer(size int64) *Buffer { return &Buffer{expected: size} }

// Size returns the number of bytes written.
func (b *Buffer) Size() int64 { return b.size }

// Write appends p.
func (b *Buffer) Write(p []byte) (int, error) {
	for rest := p; len(rest) > 0; {
		if b.size%chunkBytes == 0 {
			b.chunks = append(b.chunks, b.newChunk())
		}
		n := copy(b.chunks[len(b.chunks)-1][b.size%chunkBytes:], rest)
		rest = rest[n:]
		b.size += int64(n)
	}
	return len(p), nil
}

// newChunk uses huge pages, unless only a few small ones are likely to be touched.
func (b *Buffer) newChunk() []byte {
	if left := b.expected - b.size; 0 <= left && left < hugePage {
		return make([]byte, chunkBytes)
	}
	return Bytes(chunkBytes)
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
