// Package bitstring reads strings of bits, at any offset, into the words that kernels work on.
//
// It is the only place where the bit order of bytes, most significant first, meets that of words.
package bitstring

import "github.com/privamp/privamp/internal/engine/kernel"

// A Source is a string of bits with infinitely many zeros before and after it.
type Source interface {
	// Read fills dst with the bits from offset on. Several calls may run at the same time.
	Read(dst []uint64, offset int) error
}

// A Sink takes a string of bits piece by piece, in order. One that stores them has a [Cursor].
type Sink interface {
	// Write takes at most [Piece] words, which hold the bits from offset on, and may change them.
	// offset is a multiple of 64. The last word's bits past the end of the string are arbitrary.
	Write(words []uint64, offset int) error
}

// Piece is the number of words that are moved at a time, few enough to stay in the cache.
const Piece = 1 << 13

// Bytes returns ⌈bits/8⌉.
func Bytes(bits int) int { return (bits + 7) / 8 }

// Words returns ⌈bits/64⌉.
func Words(bits int) int { return (bits + 63) / 64 }

// clip zeroes the words of dst that hold no bit of a string of that length, and returns the others
// with their offset.
func clip(dst []uint64, offset, length int) ([]uint64, int) {
	from := min(len(dst), max(0, -offset)/64)
	to := min(len(dst), Words(max(0, length-offset)))
	if length == 0 || to <= from {
		clear(dst)
		return nil, 0
	}
	clear(dst[:from])
	clear(dst[to:])
	return dst[from:to], offset + 64*from
}

// mask zeroes the bits outside the string in words that clip returned.
func mask(dst []uint64, offset, length int) {
	if offset < 0 {
		dst[0] &= ^uint64(0) << -offset
	}
	if over := offset + 64*len(dst) - length; over > 0 {
		dst[len(dst)-1] &= ^uint64(0) >> over
	}
}

// A Window is the Len bits of another string from Start on.
type Window struct {
	Of         Source
	Start, Len int
}

// Read implements [Source].
func (w *Window) Read(dst []uint64, offset int) error {
	dst, offset = clip(dst, offset, w.Len)
	if len(dst) == 0 {
		return nil
	}
	err := w.Of.Read(dst, w.Start+offset)
	mask(dst, offset, w.Len)
	return err
}

// A Reversed is another string read backwards from bit End - 1.
type Reversed struct {
	Tier kernel.Tier
	Of   Source
	End  int
}

// Read implements [Source].
func (r *Reversed) Read(dst []uint64, offset int) error {
	err := r.Of.Read(dst, r.End-offset-64*len(dst))
	r.Tier.Reverse(dst)
	return err
}

// A Cycle repeats a string of at most Period bits indefinitely, in both directions. Its bit i is the
// string's bit (Start + i) mod Period.
type Cycle struct {
	Of            Source
	Start, Period int
}

// Read implements [Source].
func (c *Cycle) Read(dst []uint64, offset int) error {
	if len(dst) == 0 {
		return nil
	}
	// Each repetition overwrites the zeros that the previous one left, except in the word they share.
	var shared uint64
	phase := ((c.Start+offset)%c.Period + c.Period) % c.Period
	for at := -phase; at < 64*len(dst); at += c.Period {
		from, to := max(0, at)/64, min(len(dst), Words(at+c.Period))
		if err := c.Of.Read(dst[from:to], 64*from-at); err != nil {
			return err
		}
		dst[from] |= shared
		shared = 0
		if (at+c.Period)%64 != 0 {
			shared = dst[to-1]
		}
	}
	return nil
}
