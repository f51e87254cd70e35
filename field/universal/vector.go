package universal

import (
	"encoding/binary"
	"io"
	"math/bits"
	"slices"
)

// maxLength bounds the coefficients of a [Polynomial] and the bytes of a [Dot]'s strings.
const maxLength = 1 << 24

// A Polynomial is x ↦ Σ c[i]·x^i mod p, for x below a prime p, with any k coefficients below p. It is
// k-wise independent: k different inputs give each k outputs with probability exactly 1/p^k.
type Polynomial struct {
	p prime
	c []uint64
}

func checkK(k int) error {
	if k < 1 || k > maxLength {
		return badParameter("a polynomial has from 1 to %d coefficients, not %d", maxLength, k)
	}
	return nil
}

// NewPolynomial returns the member with these coefficients, lowest first.
func NewPolynomial(p uint64, coefficients []uint64) (Polynomial, error) {
	modulus, err := newPrime(p, coefficients...)
	if err != nil {
		return Polynomial{}, err
	}
	if err := checkK(len(coefficients)); err != nil {
		return Polynomial{}, err
	}
	return Polynomial{modulus, slices.Clone(coefficients)}, nil
}

// DrawPolynomial returns a random member with k coefficients.
func DrawPolynomial(r io.Reader, p uint64, k int) (Polynomial, error) {
	if err := checkK(k); err != nil {
		return Polynomial{}, err
	}
	coefficients, err := drawBelow(r, p, k)
	if err != nil {
		return Polynomial{}, err
	}
	return NewPolynomial(p, coefficients)
}

// Hash returns the hash of x, or [ErrDomain] unless x < p.
func (h Polynomial) Hash(x uint64) (sum uint64, err error) {
	if x >= uint64(h.p) {
		return 0, ErrDomain
	}
	for _, c := range slices.Backward(h.c) {
		sum = h.p.mulAdd(sum, x, c)
	}
	return sum, nil
}

// A Dot is the dot product mod p of a string of bytes with a random vector, for a prime p above 256.
// Two different strings collide with probability exactly 1/p, whatever their lengths.
//
// A byte 1 is appended to the string, to distinguish it from a longer one that ends in zeros. The result
// is split into little-endian digits of w bytes, where w is the largest integer with 256^w < p.
type Dot struct {
	p        prime
	maxBytes int
	c        []uint64
}

func digitBytes(p uint64) int { return (bits.Len64(p) - 1) / 8 }

// dotLength returns the number of coefficients.
func dotLength(p uint64, maxBytes int) (int, error) {
	if p < 256 || maxBytes < 0 || maxBytes > maxLength {
		return 0, badParameter("a dot product needs a prime above 256 and strings of 0 to %d bytes, not %d and %d",
			maxLength, p, maxBytes)
	}
	return maxBytes/digitBytes(p) + 1, nil
}

// NewDot returns the member for strings of up to maxBytes with this vector, which has maxBytes/w + 1 numbers.
func NewDot(p uint64, maxBytes int, vector []uint64) (Dot, error) {
	n, err := dotLength(p, maxBytes)
	if err != nil {
		return Dot{}, err
	}
	if len(vector) != n {
		return Dot{}, badParameter("strings of up to %d bytes need a vector of %d numbers, not %d",
			maxBytes, n, len(vector))
	}
	modulus, err := newPrime(p, vector...)
	return Dot{modulus, maxBytes, slices.Clone(vector)}, err
}

// DrawDot returns a random member for strings of up to maxBytes.
func DrawDot(r io.Reader, p uint64, maxBytes int) (Dot, error) {
	n, err := dotLength(p, maxBytes)
	if err != nil {
		return Dot{}, err
	}
	vector, err := drawBelow(r, p, n)
	if err != nil {
		return Dot{}, err
	}
	return NewDot(p, maxBytes, vector)
}

// Hash returns the hash of s, or [ErrDomain] if it is too long.
func (h Dot) Hash(s []byte) (sum uint64, err error) {
	if len(s) > h.maxBytes || h.p == 0 {
		return 0, ErrDomain
	}
	w, c := digitBytes(uint64(h.p)), h.c
	for mask := lowBits(8 * w); len(s) >= 8; s, c = s[w:], c[1:] {
		sum = h.p.mulAdd(c[0], binary.LittleEndian.Uint64(s)&mask, sum)
	}
	rest := uint64(1)
	for _, b := range slices.Backward(s) {
		rest = rest<<8 | uint64(b)
	}
	for ; rest != 0; rest, c = rest>>(8*w), c[1:] {
		sum = h.p.mulAdd(c[0], rest&lowBits(8*w), sum)
	}
	return sum, nil
}
