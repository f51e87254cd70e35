package bitstring

import "encoding/binary"

// Truncate zeroes all but the first bits of b.
func Truncate(b []byte, bits int) {
	if bits/8 < len(b) {
		b[bits/8] &^= 0xff >> (bits % 8)
		clear(b[bits/8+1:])
	}
}

// Append writes n bits of src, from bit from on, after the first at bits of dst. It zeroes the rest
// of the last byte that it writes to.
func Append(dst []byte, at int, src []byte, from, n int) {
	// next returns up to 8 bits, at the top of a byte.
	next := func(bits int) byte {
		b := src[from/8] << (from % 8)
		if from%8+bits > 8 {
			b |= src[from/8+1] >> (8 - from%8)
		}
		from, n = from+bits, n-bits
		return b &^ (0xff >> bits)
	}
	if used := at % 8; used > 0 && n > 0 {
		dst[at/8] = dst[at/8]&^(0xff>>used) | next(min(n, 8-used))>>used
	}
	dst = dst[Bytes(at):]
	if from%8 == 0 {
		whole := copy(dst[:n/8], src[from/8:])
		dst = dst[whole:]
		from += 8 * whole
		n %= 8
	}
	shift := uint(from % 8)
	for n >= 64 {
		s := src[from/8:][:9]
		binary.BigEndian.PutUint64(dst, binary.BigEndian.Uint64(s)<<shift|uint64(s[8]>>(8-shift)))
		dst = dst[8:]
		from += 64
		n -= 64
	}
	for ; n > 0; dst = dst[1:] {
		dst[0] = next(min(n, 8))
	}
}
