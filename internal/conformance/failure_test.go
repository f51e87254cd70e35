//go:build hooks

package conformance

import (
	"bytes"
	"errors"
	"io"
	"sync/atomic"
	"testing"

	"github.com/privamp/privamp/amplify"
)

var errDisk = errors.New("the disk failed")

// A disk fails only call number failAt, counted over all its files.
type disk struct {
	calls  atomic.Int64
	failAt int64
}

type diskFile struct {
	*disk
	data []byte
}

func (f diskFile) ReadAt(b []byte, offset int64) (int, error) {
	if f.calls.Add(1) == f.failAt {
		return 0, errDisk
	}
	return bytes.NewReader(f.data).ReadAt(b, offset)
}

func (f diskFile) Write(b []byte) (int, error) {
	if f.calls.Add(1) == f.failAt {
		return 0, errDisk
	}
	return io.Discard.Write(b)
}

// Whichever read or write fails, the caller gets that error, and not a failed self-check or success.
func TestEveryFailureIsReported(t *testing.T) {
	shapes := []shape{
		{family: amplify.ModifiedToeplitz, n: 400_000, m: 399_000},
		{family: amplify.Field, n: 300_000, m: 90_000},
	}
	for _, f := range amplify.Families() {
		shapes = append(shapes, shape{family: f, n: 1000, m: 500})
	}
	if !testing.Short() {
		shapes = append(shapes, shape{family: amplify.Toeplitz, n: 9e6, m: 8.5e6}) // which a sweep reads
	}
	for _, s := range shapes {
		key, seed := randomBytes(1, s.n/8), must(s.family.DrawSeed(s.n, s.m))
		hash := func(d *disk) error {
			return s.family.HashTo(t.Context(), diskFile{d, nil}, diskFile{d, key}, diskFile{d, seed}, s.n, s.m)
		}
		sound := new(disk)
		must(0, hash(sound))
		calls := sound.calls.Load()
		for at := int64(1); at <= calls; at += 1 + calls/40 {
			d := &disk{failAt: at}
			err := hash(d)
			// The self-check's random place changes the number of calls a little.
			if err != errDisk && d.calls.Load() >= at {
				t.Errorf("%+v: call %d of %d fails, and the result is %v", s, at, calls, err)
			}
		}
	}
}
