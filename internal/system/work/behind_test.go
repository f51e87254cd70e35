package work

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"testing"
)

// A disk takes so many bytes, and remembers the buffers that it was given.
type disk struct {
	bytes.Buffer
	room    int
	silent  bool // a short write has no error
	buffers [][]byte
}

var errFull = errors.New("full")

func (d *disk) Write(b []byte) (int, error) {
	d.buffers = append(d.buffers, b)
	n, _ := d.Buffer.Write(b[:min(len(b), d.room-d.Len())])
	if n < len(b) && !d.silent {
		return n, errFull
	}
	return n, nil
}

func TestBehind(t *testing.T) {
	source := rand.NewChaCha8([32]byte{})
	rng := rand.New(source)
	for i := range 60 {
		data := make([]byte, 1+rng.IntN(1<<rng.IntN(23)))
		source.Read(data)
		d, want := &disk{room: len(data)}, error(nil)
		switch i % 3 {
		case 1:
			d.room, want = rng.IntN(len(data)), errFull
		case 2:
			d.room, d.silent, want = rng.IntN(len(data)), true, io.ErrShortWrite
		}

		b := NewBehind(d)
		var err error
		for piece := range slices.Chunk(data, 1+rng.IntN(len(data))) {
			_, failure := b.Write(piece)
			err = cmp.Or(err, failure)
		}
		closeErr := b.Close()
		if closeErr != want || err != nil && err != want || !bytes.Equal(d.Bytes(), data[:d.room]) {
			t.Fatalf("%d bytes with room for %d: %v, then %v", len(data), d.room, err, closeErr)
		}
		if slices.ContainsFunc(d.buffers, func(b []byte) bool { return slices.Max(b) != 0 }) {
			t.Fatal("a buffer was not cleared")
		}
	}
}
