package kernel

import (
	"crypto/subtle"
	"encoding/binary"
)

// These kernels move strings of bytes, in which bit 0 is the most significant, by less than a byte.
// In the tables, skip is 1 to 7 and src is longer than dst. The assembly takes at least shiftBytes.
var (
	copyShifted = portable(copyShiftedGeneric)
	addShifted  = portable(addShiftedGeneric)
)

const shiftBytes = 32

// CopyShifted fills dst with the bits of src, after skipping 0 to 7 of them. src is at least as long
// as dst, and does not overlap it. Bits past the end of src count as zeros.
func (t Tier) CopyShifted(dst, src []byte, skip int) {
	n := len(dst)
	require(uint(skip) < 8 && len(src) >= n)
	if skip == 0 {
		copy(dst, src)
		return
	}
	if len(src) == n && n > 0 {
		n--
		dst[n] = src[n] << skip
	}
	if n < shiftBytes {
		t = Generic
	}
	copyShifted[t](dst[:n], src, skip)
}

// AddShifted adds to dst what [Tier.CopyShifted] would write there.
func (t Tier) AddShifted(dst, src []byte, skip int) {
	n := len(dst)
	require(uint(skip) < 8 && len(src) >= n)
	if skip == 0 {
		subtle.XORBytes(dst, dst, src)
		return
	}
	if len(src) == n && n > 0 {
		n--
		dst[n] ^= src[n] << skip
	}
	if n < shiftBytes {
		t = Generic
	}
	addShifted[t](dst[:n], src, skip)
}

func copyShiftedGeneric(dst, src []byte, skip int) {
	for ; len(dst) >= 8; dst, src = dst[8:], src[8:] {
		binary.BigEndian.PutUint64(dst, shiftedWord(src, skip))
	}
	for i := range dst {
		dst[i] = shiftedByte(src[i:], skip)
	}
}

func addShiftedGeneric(dst, src []byte, skip int) {
	for ; len(dst) >= 8; dst, src = dst[8:], src[8:] {
		binary.BigEndian.PutUint64(dst, binary.BigEndian.Uint64(dst)^shiftedWord(src, skip))
	}
	for i := range dst {
		dst[i] ^= shiftedByte(src[i:], skip)
	}
}

// shiftedWord returns 64 bits of src, from bit skip on. The masks spare the compiler a test for long shifts.
func shiftedWord(src []byte, skip int) uint64 {
	return uint64(src[8])<<(skip&7)>>8 | binary.BigEndian.Uint64(src)<<(skip&7)
}

func shiftedByte(src []byte, skip int) byte {
	return byte(binary.BigEndian.Uint16(src) << (skip & 7) >> 8)
}
