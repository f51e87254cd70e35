package amplify

import (
	"bytes"
	"context"
	"encoding/binary"
	"hash"
	"io"

	"golang.org/x/crypto/blake2b"

	"github.com/privamp/privamp/internal/system/work"
)

// A SeedFile takes a seed file as it is written, and reads it back. An empty [*os.File] is one.
type SeedFile interface {
	io.Writer
	io.ReaderAt
}

type memoryFile struct{ data []byte }

func (f *memoryFile) Write(b []byte) (int, error) {
	f.data = append(f.data, b...)
	return len(b), nil
}

func (f *memoryFile) ReadAt(b []byte, offset int64) (int, error) {
	return bytes.NewReader(f.data).ReadAt(b, offset)
}

// A seedWriter writes a seed file, and takes its checksum on the way. It keeps its first error.
type seedWriter struct {
	file   io.Writer
	digest hash.Hash
	err    error
}

func newSeedWriter(file io.Writer) *seedWriter {
	digest, _ := blake2b.New256(nil) // only a long key is an error
	return &seedWriter{file: file, digest: digest}
}

func (w *seedWriter) write(b []byte) {
	w.digest.Write(b)
	w.store(b)
}

// Write implements [io.Writer].
func (w *seedWriter) Write(b []byte) (int, error) {
	w.write(b)
	if w.err != nil {
		return 0, w.err
	}
	return len(b), nil
}

func (w *seedWriter) store(b []byte) {
	if w.err == nil && len(b) > 0 {
		_, w.err = w.file.Write(b)
	}
}

// copy writes size bytes, which fill gives piece by piece. Filling, the checksum and storing each
// take about as long as hashing the key, so they run side by side.
func (w *seedWriter) copy(ctx context.Context, size int, o options, fill func(piece []byte, at int) error) error {
	const pieceBytes = 512 << 10
	var filled []byte
	buffers := [2][]byte{make([]byte, min(size, pieceBytes)), make([]byte, min(size, pieceBytes))}
	job := work.New(ctx, o.progress)
	job.Start(min(o.threads, 1+size/pieceBytes), float64(size))
	for at := 0; (at < size || len(filled) > 0) && job.Err() == nil; at += pieceBytes {
		next := buffers[at/pieceBytes%2][:max(0, min(pieceBytes, size-at))]
		job.Each(3, float64(len(filled)), func(_, task int) error {
			switch task {
			case 0:
				return fill(next, at)
			case 1:
				w.digest.Write(filled)
				return nil
			}
			w.store(filled)
			return w.err
		})
		filled = next
	}
	return job.Err()
}

// finish writes the authentication tag and the checksum, and returns the checksum.
func (w *seedWriter) finish(authTag []byte) ([checksumBytes]byte, error) {
	w.write(append(binary.BigEndian.AppendUint16(nil, uint16(len(authTag))), authTag...))
	checksum := w.digest.Sum(nil)
	w.store(checksum)
	return [checksumBytes]byte(checksum), w.err
}
