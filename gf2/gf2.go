// Package gf2 is linear algebra and polynomial arithmetic over the field of two elements, on the
// carry-less and vector kernels of the CPU.
//
// Operands whose sizes do not fit together give an error that matches [ErrDimension]. A negative
// size or an index out of range is a programming error, and panics. No result shares memory with
// an operand, and only the SetBit methods change anything.
//
// # Constant time
//
// These have no branch and no address that depends on the bits of their operands:
//
//   - everything on a [Vector] but its text form, and [Convolve] and [MiddleProduct];
//   - [Toeplitz.MulVector];
//   - [Matrix.Add], [Matrix.Equal], [Matrix.MulVector] and [Matrix.Transpose];
//   - [Matrix.Mul] in its right factor, though not in its left.
//
// The others are for public data: elimination, [CheckProduct], and everything on a [Poly], whose
// length shows its degree.
//
// The environment variable AMPLIFY_KERNEL can force a kernel tier. If that cannot run, this package
// uses portable code.
package gf2

import (
	"errors"
	"fmt"
)

var (
	// ErrDimension reports operands whose sizes do not fit together.
	ErrDimension = errors.New("gf2: mismatched dimensions")
	// ErrSingular reports a matrix that has no inverse.
	ErrSingular = errors.New("gf2: the matrix is singular")
	// ErrNoSolution reports equations that contradict each other.
	ErrNoSolution = errors.New("gf2: the equations have no solution")
	// ErrDivideByZero reports a division by the zero polynomial.
	ErrDivideByZero = errors.New("gf2: division by zero")
)

func mismatch(format string, a ...any) error {
	return fmt.Errorf("%w: %s", ErrDimension, fmt.Sprintf(format, a...))
}

func checkSize(n int) {
	if n < 0 {
		panic(fmt.Sprintf("gf2: negative size %d", n))
	}
}

func checkIndex(i, n int) {
	if uint(i) >= uint(n) {
		panic(fmt.Sprintf("gf2: index %d out of range for length %d", i, n))
	}
}

func equalWords(a, b []uint64) bool {
	var differ uint64
	for i := range a {
		differ |= a[i] ^ b[i]
	}
	return differ == 0
}
