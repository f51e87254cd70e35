package extractor

import (
	"encoding/binary"
	"io"
	"math/bits"

	"github.com/privamp/privamp/internal/diag"
)

// A Debiaser is von Neumann's extractor: for each pair of bits x[2i], x[2i+1] that differ, it writes x[2i].
//
// The output is exactly uniform if the bits are independent and all have the same bias. It promises nothing
// from min-entropy alone: 0101… gives only zeros. Its time shows which pairs differ, but not their order.
type Debiaser struct {
	dst     io.Writer
	buffer  []byte
	pending uint // the last outBits%8 bits, at its low end
	inBits  int64
	outBits int64
	ended   bool
}

const debiasBytes = 32 << 10

// NewDebiaser returns one that writes whole bytes to dst, as soon as it has them.
func NewDebiaser(dst io.Writer) *Debiaser {
	return &Debiaser{dst: dst, buffer: make([]byte, 0, debiasBytes)}
}

// Write takes more of the input.
func (d *Debiaser) Write(b []byte) (int, error) {
	if d.ended {
		return 0, diag.Invalid("the Debiaser has had its last bits")
	}
	for done := 0; done < len(b); done += 2 * debiasBytes {
		piece := b[done:min(len(b), done+2*debiasBytes)]
		d.inBits += 8 * int64(len(piece))
		for ; len(piece) >= 8; piece = piece[8:] {
			d.take(binary.BigEndian.Uint64(piece))
		}
		for _, last := range piece {
			d.take(uint64(last))
		}
		if err := d.flush(); err != nil {
			return done, err
		}
	}
	return len(b), nil
}

// WriteBits takes the first n < 8 bits of a byte, which end the input.
func (d *Debiaser) WriteBits(b byte, n int) error {
	if d.ended || n < 0 || n >= 8 {
		return diag.Invalid("the Debiaser can take from 0 to 7 last bits, once")
	}
	d.ended = true
	d.inBits += int64(n)
	d.take(uint64(b >> (8 - n&^1)))
	return d.flush()
}

// take goes through the pairs of a word, from its top.
func (d *Debiaser) take(word uint64) {
	const seconds = 0xaaaaaaaaaaaaaaaa
	word = bits.Reverse64(word)
	for differ := (word ^ word>>1) &^ seconds; differ != 0; differ &= differ - 1 {
		d.pending = d.pending<<1 | uint(word>>bits.TrailingZeros64(differ)&1)
		d.outBits++
		if d.outBits%8 == 0 {
			d.buffer = append(d.buffer, byte(d.pending))
		}
	}
}

func (d *Debiaser) flush() (err error) {
	if len(d.buffer) > 0 {
		_, err = d.dst.Write(d.buffer)
	}
	clear(d.buffer)
	d.buffer = d.buffer[:0]
	d.pending &= 1<<(d.outBits%8) - 1
	return err
}

// Bits returns how many have gone in and come out. The last out%8 have not been written.
func (d *Debiaser) Bits() (in, out int64) { return d.inBits, d.outBits }

// Rest returns those last bits, at the top of a byte.
func (d *Debiaser) Rest() byte { return byte(d.pending << (8 - d.outBits%8)) }
