package gf2

import (
	"fmt"
	"io"
	"slices"

	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/engine/poly"
)

// A Vector is a string of bits. The zero value is the empty string. Like a slice, a copy of a
// Vector shares its bits; [Vector.Clone] does not.
type Vector struct {
	// Bits past n in the last word are always zero, so that kernels can work on whole words.
	words poly.Words
	n     int
}

// NewVector returns n zeros.
func NewVector(n int) Vector {
	checkSize(n)
	return Vector{make(poly.Words, bitstring.Words(n)), n}
}

// VectorFromBytes returns the n bits in b, which must have ⌈n/8⌉ bytes. Bit 0 is the most
// significant bit of the first byte.
func VectorFromBytes(b []byte, n int) (Vector, error) {
	checkSize(n)
	if len(b) != bitstring.Bytes(n) {
		return Vector{}, mismatch("%d bits take %d bytes, not %d", n, bitstring.Bytes(n), len(b))
	}
	v := NewVector(n)
	packed := &bitstring.Packed{Tier: kernel.Default(), Len: n, Data: b}
	return v, packed.Read(v.words, 0)
}

// VectorFromWords returns the n bits in words, which must have length ⌈n/64⌉. Bit i is
// words[i/64] >> (i%64) & 1.
func VectorFromWords(words []uint64, n int) (Vector, error) {
	checkSize(n)
	if len(words) != bitstring.Words(n) {
		return Vector{}, mismatch("%d bits take %d words, not %d", n, bitstring.Words(n), len(words))
	}
	return Vector{poly.Words(words).Slice(0, n), n}, nil
}

// RandomVector reads n bits from r, as [VectorFromBytes] takes them.
func RandomVector(r io.Reader, n int) (Vector, error) {
	checkSize(n)
	b := make([]byte, bitstring.Bytes(n))
	defer clear(b)
	if _, err := io.ReadFull(r, b); err != nil {
		return Vector{}, fmt.Errorf("gf2: reading random bits: %w", err)
	}
	return VectorFromBytes(b, n)
}

// ParseVector reads the characters 0 and 1, starting with bit 0.
func ParseVector(s string) (Vector, error) {
	v := NewVector(len(s))
	for i, c := range []byte(s) {
		if c|1 != '1' {
			return Vector{}, fmt.Errorf("gf2: character %d is neither 0 nor 1", i+1)
		}
		v.SetBit(i, uint(c&1))
	}
	return v, nil
}

// String returns the form that [ParseVector] reads.
func (v Vector) String() string {
	s := make([]byte, v.n)
	for i := range s {
		s[i] = '0' + byte(v.Bit(i))
	}
	return string(s)
}

// Len returns the number of bits.
func (v Vector) Len() int { return v.n }

// Bit returns bit i.
func (v Vector) Bit(i int) uint {
	checkIndex(i, v.n)
	return uint(v.words[i/64] >> (i % 64) & 1)
}

// SetBit sets bit i to b mod 2.
func (v Vector) SetBit(i int, b uint) { v.words[i/64] ^= uint64((v.Bit(i)^b)&1) << (i % 64) }

// Bytes returns the form that [VectorFromBytes] reads, with the unused bits zero.
func (v Vector) Bytes() []byte {
	b := make([]byte, bitstring.Bytes(v.n))
	kernel.Default().Pack(b, v.words)
	return b
}

// Words returns the form that [VectorFromWords] reads, with the unused bits zero.
func (v Vector) Words() []uint64 { return slices.Clone(v.words) }

// Clone returns a copy that shares nothing.
func (v Vector) Clone() Vector { return Vector{v.Words(), v.n} }

// Slice returns a copy of the bits from i up to, but not including, j.
func (v Vector) Slice(i, j int) Vector {
	checkIndex(j, v.n+1)
	checkIndex(i, j+1)
	return Vector{v.words.Slice(i, j-i), j - i}
}

// Equal reports whether v and w have the same length and the same bits.
func (v Vector) Equal(w Vector) bool { return v.n == w.n && equalWords(v.words, w.words) }

// Weight returns the number of ones.
func (v Vector) Weight() (ones int) {
	for _, w := range v.words { // bits.OnesCount may use a table
		w -= w >> 1 & 0x5555555555555555
		w = w&0x3333333333333333 + w>>2&0x3333333333333333
		ones += int((w + w>>4) & 0x0f0f0f0f0f0f0f0f * 0x0101010101010101 >> 56)
	}
	return ones
}

// Add returns v + w, their exclusive or.
func (v Vector) Add(w Vector) (Vector, error) {
	if v.n != w.n {
		return Vector{}, mismatch("cannot add vectors of %d and %d bits", v.n, w.n)
	}
	sum := v.Clone()
	kernel.Default().Xor(sum.words, w.words)
	return sum, nil
}

// Dot returns the inner product of v and w.
func (v Vector) Dot(w Vector) (uint, error) {
	if v.n != w.n {
		return 0, mismatch("cannot multiply vectors of %d and %d bits", v.n, w.n)
	}
	return uint(kernel.Default().DotWords(v.words, w.words)), nil
}
