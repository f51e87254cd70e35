package seedfile

import (
	"encoding/binary"
	"hash"
	"io"

	"golang.org/x/crypto/blake2b"

	"github.com/privamp/privamp/internal/system/work"
)

// A Writer writes a seed file, and takes its checksum on the way. It keeps its first error.
type Writer struct {
	file   io.Writer
	digest hash.Hash
	err    error
}

// Create starts a file. Write its seed and its syndrome, and then call [Writer.Finish].
func Create(store Store, h Header) (*File, *Writer) {
	return &File{Header: h, Store: store}, newWriter(store, h.marshal())
}

func newWriter(file io.Writer, header []byte) *Writer {
	digest, _ := blake2b.New256(nil) // only a long key is an error
	w := &Writer{file: file, digest: digest}
	w.write(header)
	return w
}

func (w *Writer) write(b []byte) {
	w.digest.Write(b)
	w.store(b)
}

// Write implements [io.Writer].
func (w *Writer) Write(b []byte) (int, error) {
	w.write(b)
	if w.err != nil {
		return 0, w.err
	}
	return len(b), nil
}

func (w *Writer) store(b []byte) {
	if w.err == nil && len(b) > 0 {
		_, w.err = w.file.Write(b)
	}
}

// Copy writes size bytes, which fill gives piece by piece. Filling, the checksum and storing each
// take about as long as hashing the key, so they run side by side.
func (w *Writer) Copy(job *work.Job, threads, size int, fill func(piece []byte, at int) error) error {
	const pieceBytes = 512 << 10
	var filled []byte
	buffers := [2][]byte{make([]byte, min(size, pieceBytes)), make([]byte, min(size, pieceBytes))}
	job.Start(min(threads, 1+size/pieceBytes), float64(size))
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

// Finish writes a file's authentication tag, and sets and writes its checksum.
func (w *Writer) Finish(f *File) error {
	w.write(append(binary.BigEndian.AppendUint16(nil, uint16(len(f.AuthTag))), f.AuthTag...))
	w.store(w.digest.Sum(f.Checksum[:0]))
	return w.err
}
