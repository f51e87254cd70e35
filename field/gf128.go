package field

import (
	"encoding/binary"
	"slices"
	"sync"

	"github.com/privamp/privamp/internal/engine/kernel"
)

// A GF128 is an element of GF(2^128), modulo x^128 + x^7 + x^2 + x + 1. That is the field of AES-GCM,
// which however reverses the bits of each byte. Compare secret elements with [GF128.Equal], not ==.
type GF128 struct {
	Lo, Hi uint64 // the coefficients of x^0 to x^63, and of x^64 to x^127
}

// GF128FromBytes reads an element as a little-endian integer.
func GF128FromBytes(b [16]byte) GF128 { return fromKernel(kernel.Load128(b[:])) }

// Bytes returns the form that [GF128FromBytes] reads.
func (a GF128) Bytes() [16]byte { return kernel.Bytes128(a.toKernel()) }

func fromKernel(e kernel.Element128) GF128  { return GF128{e[0], e[1]} }
func (a GF128) toKernel() kernel.Element128 { return kernel.Element128{a.Lo, a.Hi} }

// Equal reports whether a = b.
func (a GF128) Equal(b GF128) bool { return (a.Lo^b.Lo)|(a.Hi^b.Hi) == 0 }

// Add returns a + b.
func (a GF128) Add(b GF128) GF128 { return GF128{a.Lo ^ b.Lo, a.Hi ^ b.Hi} }

// Mul returns a·b.
func (a GF128) Mul(b GF128) GF128 {
	return fromKernel(kernel.Default().Mul128(a.toKernel(), b.toKernel()))
}

// Square returns a².
func (a GF128) Square() GF128 { return a.Mul(a) }

// Inverse returns 1/a, or [ErrZero].
func (a GF128) Inverse() (GF128, error) {
	if a.Equal(GF128{}) {
		return a, ErrZero
	}
	return invert(a, 128), nil
}

// Pow returns a^e, where 0^0 is 1.
func (a GF128) Pow(e uint64) GF128 { return raise(GF128{Lo: 1}, a, e, 64) }

func (a GF128) and(mask uint64) GF128 { return GF128{a.Lo & mask, a.Hi & mask} }

// evalScratch is the memory of Eval, pooled like [lanes64].
type evalScratch struct {
	hash  PolyHash
	bytes [128 * 16]byte
}

var evalPool = sync.Pool{New: func() any { return new(evalScratch) }}

// Eval returns the value at a of the polynomial with these coefficients, lowest first.
func (a GF128) Eval(coefficients []GF128) (sum GF128) {
	const group = len(evalScratch{}.bytes) / 16
	if len(coefficients) > group {
		// The hash has no constant term, so it must leave at least one coefficient.
		s := evalPool.Get().(*evalScratch)
		s.hash.start(kernel.Default(), a)
		for len(coefficients) > group {
			rest := len(coefficients) - group
			for i, c := range coefficients[rest:] {
				block := s.bytes[16*(group-1-i):]
				binary.LittleEndian.PutUint64(block, c.Lo)
				binary.LittleEndian.PutUint64(block[8:], c.Hi)
			}
			s.hash.Write(s.bytes[:])
			coefficients = coefficients[:rest]
		}
		sum = s.hash.Sum()
		*s = evalScratch{}
		evalPool.Put(s)
	}
	for i, c := range slices.Backward(coefficients) {
		sum = sum.Add(c)
		if i > 0 {
			sum = sum.Mul(a)
		}
	}
	return sum
}
