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

// blocks128 is the scratch of Eval, pooled like [lanes64].
type blocks128 struct {
	powers kernel.Powers128
	bytes  [128 * 16]byte
}

var blockPool = sync.Pool{New: func() any { return new(blocks128) }}

// Eval returns the value at a of the polynomial with these coefficients, lowest first.
func (a GF128) Eval(coefficients []GF128) (sum GF128) {
	const group = len(blocks128{}.bytes) / 16
	if len(coefficients) > group {
		// The kernel multiplies after each addition, so it must leave the last coefficient.
		tier, b := kernel.Default(), blockPool.Get().(*blocks128)
		tier.SetPowers128(&b.powers, a.toKernel())
		for ; len(coefficients) > group; coefficients = coefficients[:len(coefficients)-group] {
			for i, c := range coefficients[len(coefficients)-group:] {
				block := b.bytes[16*(group-1-i):]
				binary.LittleEndian.PutUint64(block, c.Lo)
				binary.LittleEndian.PutUint64(block[8:], c.Hi)
			}
			sum = fromKernel(tier.Horner128(sum.toKernel(), b.bytes[:], &b.powers))
		}
		*b = blocks128{}
		blockPool.Put(b)
	}
	for i, c := range slices.Backward(coefficients) {
		if sum = sum.Add(c); i > 0 {
			sum = sum.Mul(a)
		}
	}
	return sum
}
