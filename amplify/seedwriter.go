package amplify

import (
	"bytes"
	"context"
	"encoding/binary"
	"hash"
	"io"

	"golang.org/x/crypto/blake2b"

	"github.com/privamp/privamp/internal/work"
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

func (w *seedWriter) store(b []byte) {
	if w.err == nil {
		_, w.err = w.file.Write(b)
	}
}

// copy writes size bytes, which fill gives piece by piece.
func (w *seedWriter) copy(ctx context.Context, size int, progress func(float64), fill func(piece []byte, at int) error) error {
	buffer := make([]byte, min(size, 256<<10))
	job := work.New(ctx, progress)
	job.Start(1, float64(size))
	for at := 0; at < size && job.Err() == nil; at += len(buffer) {
		piece := buffer[:min(len(buffer), size-at)]
		if err := fill(piece, at); err != nil {
			return err
		}
		w.write(piece)
		job.Record(float64(len(piece)), w.err)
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
