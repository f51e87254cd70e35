// Package selfcheck compares parts of an output, as it was written, with the family's definition.
//
// It shares no code with the planner, the transforms or package bitstring, so that one fault cannot
// spoil both sides of the comparison. Only the verdict depends on the key.
package selfcheck

import (
	"context"
	"crypto/subtle"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"

	"github.com/privamp/privamp/internal/engine/kernel"
)

// ErrMismatch is matched by every error that reports a wrong output.
var ErrMismatch = errors.New("the output is wrong")

// An Input is what the output was made from, and what the check may use.
type Input struct {
	Key, Seed         io.ReaderAt
	KeyBits, SeedBits int
	Tier              kernel.Tier
	Threads           int
}

// A Witness passes an output on to a writer, counts its bytes, and keeps two windows of it.
type Witness struct {
	dst     io.Writer
	outBits int
	written int
	starts  [2]int // in bytes
	seen    [2]window
}

// NewWitness returns a witness of the last window of an output, and of one at a random place.
func NewWitness(dst io.Writer, outBits int) *Witness {
	last := max(0, bytesFor(outBits)-windowBytes)
	return &Witness{dst: dst, outBits: outBits, starts: [2]int{last, rand.IntN(last + 1)}}
}

// Write implements [io.Writer].
func (w *Witness) Write(b []byte) (int, error) {
	n, err := w.dst.Write(b)
	for i, start := range w.starts {
		from, to := max(start, w.written), min(start+windowBytes, w.written+n)
		if from < to {
			copy(w.seen[i][from-start:], b[from-w.written:to-w.written])
		}
	}
	w.written += n
	return n, err
}

// Check compares the length of the output, and unless the family is nil, its windows.
func (w *Witness) Check(ctx context.Context, family Family, in Input) error {
	if want := bytesFor(w.outBits); w.written != want {
		return fmt.Errorf("%w: it has %d bytes, and must have %d", ErrMismatch, w.written, want)
	}
	if family == nil {
		return nil
	}
	key, seed := bitFile{in.Key, in.KeyBits}, bitFile{in.Seed, in.SeedBits}
	want, err := family(key, seed, w.outBits).evaluate(ctx, in, w.starts[:])
	if err != nil {
		return err
	}
	defer clear(want)

	equal := 1
	for i, start := range w.starts {
		keepFirst(want[i][:], w.outBits-8*start)
		equal &= subtle.ConstantTimeCompare(want[i][:], w.seen[i][:])
	}
	if equal != 1 {
		return fmt.Errorf("%w: its bits differ from the family's definition", ErrMismatch)
	}
	return nil
}

// Clear zeroes the windows.
func (w *Witness) Clear() { clear(w.seen[:]) }
