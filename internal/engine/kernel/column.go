package kernel

import "encoding/binary"

var column = portable(columnGeneric)

// Column returns the sum of the carry-less products of x's first word with s's last, x's second with
// s's last but one, and so on. Words are big-endian, and both lengths are the same positive multiple
// of 64 bytes. That is one column of a long multiplication, on bytes as they lie in a file.
//
// Only the self-check uses it, so that a fault in another kernel cannot spoil both sides of the check.
func (t Tier) Column(x, s []byte) (hi, lo uint64) {
	require(len(x) > 0 && len(x)%64 == 0 && len(s) == len(x))
	return column[t](x, s)
}

func columnGeneric(x, s []byte) (hi, lo uint64) {
	for i := 0; i < len(x); i += 8 {
		h, l := clmul(binary.BigEndian.Uint64(x[i:]), binary.BigEndian.Uint64(s[len(s)-8-i:]))
		hi, lo = hi^h, lo^l
	}
	return hi, lo
}
