package selfcheck

import (
	"context"
	"encoding/binary"
	"math/bits"

	"github.com/privamp/privamp/internal/system/work"
)

// A convolution is c[p] = Σ x[j]·s[p-j].
//
// Let column(o) be the sum over k of the carry-less products of the word at byte 8k of x with the
// word at byte o - 8k of s. Its 127 bits are a part of c from bit 8o on, and the neighbouring columns
// hold the other parts. So three columns give 128 whole bits:
//
//	bit             8o-64     8o        8o+64     8o+128
//	column(o-8)     |─────────|────────|
//	column(o)                 |─────────|────────|
//	column(o+8)                         |─────────|────────|
type convolution struct {
	x, s     bitFile
	reversed bool // x is padded with zeros, and then read backwards
}

const (
	pieceBytes     = 32 << 10 // of x, so that it stays in the cache for all the windows
	bytesPerThread = 1 << 20
	maxThreads     = 8 // keeps the buffers within 1 MiB
)

// paddedBytes returns the length of x in whole vectors.
func (c convolution) paddedBytes() int { return (bytesFor(c.x.bits) + 63) &^ 63 }

// A worker is one thread's buffers, and its share of the 128 bits at each place.
type worker struct {
	x, s []byte
	sums [][2]uint64
}

// windows returns the windows of c that start at these bits.
func (c convolution) windows(ctx context.Context, in Input, places []int) ([]window, error) {
	size := c.paddedBytes()
	workers := make([]worker, min(in.Threads, maxThreads, 1+size/bytesPerThread))
	for i := range workers {
		piece := min(size, pieceBytes)
		workers[i] = worker{
			x:    make([]byte, piece),
			s:    make([]byte, piece+16),
			sums: make([][2]uint64, len(places)),
		}
		defer clear(workers[i].x)
		defer clear(workers[i].sums)
	}
	job := work.New(ctx, nil)
	job.Start(len(workers), 1)
	job.Each((size+pieceBytes-1)/pieceBytes, 1, func(thread, i int) error {
		return c.addPiece(&workers[thread], in, places, i*pieceBytes)
	})
	if err := job.Err(); err != nil {
		return nil, err
	}

	windows := make([]window, len(places))
	var whole [windowBytes + 1]byte
	defer clear(whole[:])
	for i, place := range places {
		var first, second uint64
		for _, w := range workers {
			first, second = first^w.sums[i][0], second^w.sums[i][1]
		}
		binary.BigEndian.PutUint64(whole[:], first)
		binary.BigEndian.PutUint64(whole[8:], second)
		windows[i].set(&whole, place&7)
	}
	return windows, nil
}

// addPiece adds the part of each sum that is due to the piece of x from byte at on.
func (c convolution) addPiece(w *worker, in Input, places []int, at int) error {
	x := w.x[:min(pieceBytes, c.paddedBytes()-at)]
	if err := c.readX(x, at); err != nil {
		return err
	}
	s := w.s[:len(x)+16]
	for i, place := range places {
		from := place>>3 - at - len(x) // where the last word of x meets column(o-8)
		if from+len(s) <= 0 || from >= bytesFor(c.s.bits) {
			continue
		}
		if err := c.s.read(s, from); err != nil {
			return err
		}
		_, before := in.Tier.Column(x, s[:len(x)])
		hi, lo := in.Tier.Column(x, s[8:][:len(x)])
		afterHi, afterLo := in.Tier.Column(x, s[16:])

		// A product has 127 bits, so its first is one below the top of its two words.
		w.sums[i][0] ^= before<<1 ^ (hi<<1 | lo>>63)
		w.sums[i][1] ^= lo<<1 ^ (afterHi<<1 | afterLo>>63)
	}
	return nil
}

func (c convolution) readX(x []byte, at int) error {
	if !c.reversed {
		return c.x.read(x, at)
	}
	err := c.x.read(x, c.paddedBytes()-at-len(x))
	for i, j := 0, len(x)-8; i < j; i, j = i+8, j-8 {
		a, b := binary.BigEndian.Uint64(x[i:]), binary.BigEndian.Uint64(x[j:])
		binary.BigEndian.PutUint64(x[i:], bits.Reverse64(b))
		binary.BigEndian.PutUint64(x[j:], bits.Reverse64(a))
	}
	return err
}
