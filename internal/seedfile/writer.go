package seedfile

import (
	"cmp"
	"context"
	"encoding/binary"
	"hash"
	"sync"

	"golang.org/x/crypto/blake2b"

	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/system/work"
)

const (
	pieceBytes = work.BehindBytes
	longBytes  = 4 * pieceBytes // from which a checksum is worth a thread
)

// A Writer writes a seed file, and takes its checksum. Always call [Writer.Close].
//
// The checksum is the slowest part of making a pad from a long key. So it has a thread to itself from the first byte,
// and may fall behind. It is then fed from the store, which is never read while it is being written.
type Writer struct {
	store  Store
	digest hash.Hash
	behind *work.Behind // writes to the digest, or is nil if the checksum keeps up
	piece  []byte

	size, fed int64 // the bytes in the store, and those that the checksum has been given
	err       error // the first
}

// Create starts a file, with at most so many threads. Write its seed and its syndrome, and then call [Writer.Finish].
func Create(store Store, h Header, threads int) (*File, *Writer) {
	f := &File{Header: h, Store: store}
	return f, newWriter(store, h.marshal(), f.Body().Size(), threads)
}

func newWriter(store Store, header []byte, size int64, threads int) *Writer {
	digest, _ := blake2b.New256(nil) // only a long key is an error
	w := &Writer{store: store, digest: digest, piece: make([]byte, min(pieceBytes, size))}
	w.Write(header)
	if threads > 1 && size >= longBytes {
		w.behind = work.NewBehind(digest)
	}
	return w
}

// Write implements [io.Writer].
func (w *Writer) Write(b []byte) (int, error) {
	if w.behind == nil {
		w.digest.Write(b)
		w.fed += int64(len(b))
	}
	if w.err == nil {
		_, w.err = w.store.Write(b)
	}
	if w.err != nil {
		return 0, w.err
	}
	w.size += int64(len(b))
	return len(b), nil
}

// Copy writes size bytes, which fill gives piece by piece. With keepUp, it waits for the checksum at each piece.
func (w *Writer) Copy(job *work.Job, size int, keepUp bool, fill func(piece []byte, at int) error) error {
	job.Start(1, float64(size))
	for at := 0; at < size && job.Err() == nil; at += pieceBytes {
		piece := w.piece[:min(pieceBytes, size-at)]
		if err := fill(piece, at); err != nil {
			return err
		}
		if keepUp && w.behind != nil {
			w.give(piece)
		}
		w.Write(piece)
		for w.fed < w.size && w.err == nil && w.behind.HasRoom() {
			w.feed()
		}
		job.Record(float64(len(piece)), w.err)
	}
	return job.Err()
}

// feed gives the checksum the next piece of the store.
func (w *Writer) feed() {
	piece := w.piece[:min(pieceBytes, w.size-w.fed)]
	w.err = bitstring.ReadFull(w.store, piece, w.fed)
	w.give(piece)
}

func (w *Writer) give(piece []byte) {
	w.behind.Write(piece) // a digest never fails
	w.fed += int64(len(piece))
}

// CatchUp lets the checksum catch up while f runs, which may read the store, but not use the Writer.
func (w *Writer) CatchUp(ctx context.Context, f func() error) error {
	if w.fed == w.size {
		return f()
	}
	ctx, cancel := context.WithCancel(ctx)
	var feeding sync.WaitGroup
	defer feeding.Wait()
	defer cancel()
	feeding.Go(func() {
		for w.fed < w.size && w.err == nil {
			w.feed()
			w.err = cmp.Or(w.err, ctx.Err())
		}
	})
	if err := f(); err != nil {
		return err
	}
	feeding.Wait()
	return w.err
}

// Finish writes a file's authentication tag, and sets and writes its checksum.
func (w *Writer) Finish(f *File) error {
	for w.fed < w.size && w.err == nil {
		w.feed()
	}
	w.Close()
	w.Write(append(binary.BigEndian.AppendUint16(nil, uint16(len(f.AuthTag))), f.AuthTag...))
	w.Write(w.digest.Sum(f.Checksum[:0]))
	return w.err
}

// Close ends the checksum's thread.
func (w *Writer) Close() {
	if w.behind != nil {
		w.behind.Close()
	}
	w.behind = nil
}
