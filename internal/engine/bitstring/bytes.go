package bitstring

import (
	"io"
	"math"

	"github.com/privamp/privamp/internal/engine/kernel"
)

// Truncate zeroes all but the first bits of b.
func Truncate(b []byte, bits int) {
	if bits/8 < len(b) {
		b[bits/8] &^= 0xff >> (bits % 8)
		clear(b[bits/8+1:])
	}
}

// Append writes n bits of src, from bit from on, after the first at bits of dst. It zeroes the rest
// of the last byte that it writes to. The slices must not overlap.
func Append(dst []byte, at int, src []byte, from, n int) {
	used := at % 8
	if used > 0 && n > 0 {
		bits := min(n, 8-used)
		head := src[from/8] << (from % 8)
		if from%8+bits > 8 {
			head |= src[from/8+1] >> (8 - from%8)
		}
		dst[at/8] = firstBits(dst[at/8], used) | firstBits(head, bits)>>used
		from += bits
		n -= bits
	}
	if n > 0 {
		Split(kernel.Generic, dst[Bytes(at):], Bytes(n), src, from, n, 1)
	}
}

// firstBits zeroes all but the first n bits of b, for n up to 8.
func firstBits(b byte, n int) byte { return b &^ (0xff >> n) }

// Split cuts count strings of n > 0 bits out of src, from bit from on, and writes them to dst, stride
// bytes apart. It zeroes the rest of each one's last byte, and leaves the bytes between them alone.
func Split(tier kernel.Tier, dst []byte, stride int, src []byte, from, n, count int) {
	if n == 8*stride && from%8 == 0 {
		copy(dst[:count*stride], src[from/8:][:count*stride])
		return
	}
	size := Bytes(n)
	for i := range count {
		part := dst[i*stride:][:size]
		tier.CopyShifted(part, src[from>>3:], from&7)
		if n&7 != 0 {
			part[size-1] = firstBits(part[size-1], n&7)
		}
		from += n
	}
}

// Join writes count strings of n > 0 bits, which take whole bytes in src, after the first at bits of
// dst. It ignores the rest of their last bytes. It leaves stray bits after the result, for which dst
// must have one more byte.
func Join(tier kernel.Tier, dst []byte, at int, src []byte, n, count int) {
	size := Bytes(n)
	for i := range count {
		part, to, used := src[i*size:], dst[at>>3:], at&7
		if used == 0 {
			copy(to[:size], part)
		} else {
			to[0] = firstBits(to[0], used) | part[0]>>used
			tier.CopyShifted(to[1:][:size], part, 8-used)
		}
		at += n
	}
}

// MaxKeyBits is the length of the longest key: 2^36 bits, or less where int has 32 bits.
const MaxKeyBits = min(1<<36, math.MaxInt/4+1)

// Ended reports whether [io.ReadFull] met the end of its input.
func Ended(err error) bool { return err == io.EOF || err == io.ErrUnexpectedEOF }
