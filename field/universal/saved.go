package universal

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"math"
)

// A saved member is this magic, a byte each of version and family, the arguments of its New function
// as big-endian words, and a CRC-32 of all that.
const (
	magic   = "\x89amplify hash\r\n\x1a"
	version = 1
)

const (
	savedCarterWegman = 1 + iota
	savedLinear
	savedAffine
	savedDot
	savedMultiplyShift
	savedBinary
	savedPolynomial
)

func save(family byte, words ...uint64) ([]byte, error) {
	if words[0] == 0 {
		return nil, badParameter("the zero value is not a member of the family")
	}
	data := append([]byte(magic), version, family)
	for _, word := range words {
		data = binary.BigEndian.AppendUint64(data, word)
	}
	return binary.BigEndian.AppendUint32(data, crc32.ChecksumIEEE(data)), nil
}

// restore sets h to what build makes of the saved words, of which there are n, or at least n if variadic.
func restore[H any](h *H, data []byte, family byte, n int, variadic bool, build func(w []uint64) (H, error)) error {
	rest, ok := bytes.CutPrefix(data, []byte(magic))
	if !ok || len(rest) < 2+4 {
		return badParameter("not a saved hash function")
	}
	if rest[0] != version {
		return badParameter("the saved hash function has version %d, and this program reads version %d",
			rest[0], version)
	}
	body := rest[2 : len(rest)-4]
	covered, checksum := data[:len(data)-4], data[len(data)-4:]
	if crc32.ChecksumIEEE(covered) != binary.BigEndian.Uint32(checksum) || len(body)%8 != 0 {
		return badParameter("the saved hash function is damaged")
	}
	if rest[1] != family || len(body) < 8*n || len(body) > 8*n && !variadic {
		return badParameter("the saved hash function is of another family")
	}
	words := make([]uint64, len(body)/8)
	for i := range words {
		words[i] = binary.BigEndian.Uint64(body[8*i:])
	}
	restored, err := build(words)
	if err == nil {
		*h = restored
	}
	return err
}

// small converts to int with saturation, so that a huge value cannot wrap around to a valid one.
func small(word uint64) int { return int(min(word, math.MaxInt32)) }

// MarshalBinary saves the member.
func (h CarterWegman) MarshalBinary() ([]byte, error) {
	return save(savedCarterWegman, uint64(h.affine.p), h.m, h.affine.a, h.affine.b)
}

// UnmarshalBinary restores a saved member.
func (h *CarterWegman) UnmarshalBinary(data []byte) error {
	return restore(h, data, savedCarterWegman, 4, false, func(w []uint64) (CarterWegman, error) {
		return NewCarterWegman(w[0], w[1], w[2], w[3])
	})
}

// MarshalBinary saves the member.
func (h Linear) MarshalBinary() ([]byte, error) {
	return save(savedLinear, uint64(h.affine.p), h.affine.a)
}

// UnmarshalBinary restores a saved member.
func (h *Linear) UnmarshalBinary(data []byte) error {
	return restore(h, data, savedLinear, 2, false, func(w []uint64) (Linear, error) {
		return NewLinear(w[0], w[1])
	})
}

// MarshalBinary saves the member.
func (h Affine) MarshalBinary() ([]byte, error) { return save(savedAffine, uint64(h.p), h.a, h.b) }

// UnmarshalBinary restores a saved member.
func (h *Affine) UnmarshalBinary(data []byte) error {
	return restore(h, data, savedAffine, 3, false, func(w []uint64) (Affine, error) {
		return NewAffine(w[0], w[1], w[2])
	})
}

// MarshalBinary saves the member.
func (h Dot) MarshalBinary() ([]byte, error) {
	return save(savedDot, append([]uint64{uint64(h.p), uint64(h.maxBytes)}, h.c...)...)
}

// UnmarshalBinary restores a saved member.
func (h *Dot) UnmarshalBinary(data []byte) error {
	return restore(h, data, savedDot, 2, true, func(w []uint64) (Dot, error) {
		return NewDot(w[0], small(w[1]), w[2:])
	})
}

// MarshalBinary saves the member.
func (h MultiplyShift) MarshalBinary() ([]byte, error) {
	return save(savedMultiplyShift, uint64(h.inBits), uint64(h.outBits), h.a>>(64-h.inBits))
}

// UnmarshalBinary restores a saved member.
func (h *MultiplyShift) UnmarshalBinary(data []byte) error {
	return restore(h, data, savedMultiplyShift, 3, false, func(w []uint64) (MultiplyShift, error) {
		return NewMultiplyShift(small(w[0]), small(w[1]), w[2])
	})
}

// MarshalBinary saves the member.
func (h Binary) MarshalBinary() ([]byte, error) {
	return save(savedBinary, uint64(h.inBits), uint64(h.outBits), h.a>>(64-h.inBits), h.b)
}

// UnmarshalBinary restores a saved member.
func (h *Binary) UnmarshalBinary(data []byte) error {
	return restore(h, data, savedBinary, 4, false, func(w []uint64) (Binary, error) {
		return NewBinary(small(w[0]), small(w[1]), w[2], w[3])
	})
}

// MarshalBinary saves the member.
func (h Polynomial) MarshalBinary() ([]byte, error) {
	return save(savedPolynomial, append([]uint64{uint64(h.p)}, h.c...)...)
}

// UnmarshalBinary restores a saved member.
func (h *Polynomial) UnmarshalBinary(data []byte) error {
	return restore(h, data, savedPolynomial, 1, true, func(w []uint64) (Polynomial, error) {
		return NewPolynomial(w[0], w[1:])
	})
}
