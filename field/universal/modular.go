package universal

import (
	"io"
	"math/big"
	"math/bits"
	"sync/atomic"
)

// Mersenne61 is the prime 2^61 - 1, which is the fastest modulus.
const Mersenne61 = 1<<61 - 1

// A prime is a modulus that has been checked, or zero.
type prime uint64

// lastPrime avoids repeating the primality test when many members are drawn for one modulus.
var lastPrime atomic.Uint64

// newPrime checks p, and that the parameters lie below it.
func newPrime(p uint64, parameters ...uint64) (prime, error) {
	knownPrime := p == Mersenne61 || p != 0 && p == lastPrime.Load()
	if !knownPrime {
		if !new(big.Int).SetUint64(p).ProbablyPrime(0) { // exact below 2^64
			return 0, badParameter("the modulus %d is not prime", p)
		}
		lastPrime.Store(p)
	}
	for _, a := range parameters {
		if a >= p {
			return 0, badParameter("a coefficient is not below the modulus %d", p)
		}
	}
	return prime(p), nil
}

// drawBelow returns n uniform numbers below a prime.
func drawBelow(r io.Reader, p uint64, n int) ([]uint64, error) {
	if _, err := newPrime(p); err != nil {
		return nil, err
	}
	return draw(r, p-1, n)
}

// mulAdd returns (a·x + b) mod p, for numbers below p.
func (p prime) mulAdd(a, x, b uint64) uint64 {
	hi, lo := bits.Mul64(a, x)
	lo, carry := bits.Add64(lo, b, 0)
	hi += carry
	if p != Mersenne61 {
		_, remainder := bits.Div64(hi, lo, uint64(p))
		return remainder
	}
	sum := lo&Mersenne61 + (hi<<3 | lo>>61) // 2^61 is 1
	return min(sum, sum-Mersenne61)
}

// An Affine is x ↦ (a·x + b) mod p, for x below a prime p, with any a and b below p. It is pairwise
// independent: two different inputs give each pair of outputs with probability exactly 1/p².
type Affine struct {
	p    prime
	a, b uint64
}

// NewAffine returns the member with these parameters.
func NewAffine(p, a, b uint64) (Affine, error) {
	modulus, err := newPrime(p, a, b)
	return Affine{modulus, a, b}, err
}

// DrawAffine returns a random member.
func DrawAffine(r io.Reader, p uint64) (Affine, error) {
	ab, err := drawBelow(r, p, 2)
	if err != nil {
		return Affine{}, err
	}
	return NewAffine(p, ab[0], ab[1])
}

// Hash returns the hash of x, or [ErrDomain] unless x < p.
func (h Affine) Hash(x uint64) (uint64, error) {
	if x >= uint64(h.p) {
		return 0, ErrDomain
	}
	return h.p.mulAdd(h.a, x, h.b), nil
}

// A Linear is x ↦ a·x mod p, for x below a prime p, with any a below p. Two different inputs collide
// with probability exactly 1/p. It is not pairwise independent, since 0 always gives 0.
type Linear struct{ affine Affine }

// NewLinear returns the member with this parameter.
func NewLinear(p, a uint64) (Linear, error) {
	h, err := NewAffine(p, a, 0)
	return Linear{h}, err
}

// DrawLinear returns a random member.
func DrawLinear(r io.Reader, p uint64) (Linear, error) {
	a, err := drawBelow(r, p, 1)
	if err != nil {
		return Linear{}, err
	}
	return NewLinear(p, a[0])
}

// Hash returns the hash of x, or [ErrDomain] unless x < p.
func (h Linear) Hash(x uint64) (uint64, error) { return h.affine.Hash(x) }

// A CarterWegman is x ↦ ((a·x + b) mod p) mod m, for x below a prime p, with 1 ≤ a < p and b < p. Two
// different inputs collide with probability at most 1/m.
type CarterWegman struct {
	affine Affine
	m      uint64
}

// NewCarterWegman returns the member with these parameters, for 1 ≤ m ≤ p.
func NewCarterWegman(p, m, a, b uint64) (CarterWegman, error) {
	h, err := NewAffine(p, a, b)
	if err == nil && (a == 0 || m == 0 || m > p) {
		return CarterWegman{}, badParameter("a must not be 0, and the range m = %d must be from 1 to p = %d", m, p)
	}
	return CarterWegman{h, m}, err
}

// DrawCarterWegman returns a random member with outputs below m.
func DrawCarterWegman(r io.Reader, p, m uint64) (CarterWegman, error) {
	b, err := drawBelow(r, p, 1)
	if err != nil {
		return CarterWegman{}, err
	}
	a, err := draw(r, p-2, 1)
	if err != nil {
		return CarterWegman{}, err
	}
	return NewCarterWegman(p, m, a[0]+1, b[0])
}

// Hash returns the hash of x, or [ErrDomain] unless x < p.
func (h CarterWegman) Hash(x uint64) (uint64, error) {
	if x >= uint64(h.affine.p) {
		return 0, ErrDomain
	}
	return h.affine.p.mulAdd(h.affine.a, x, h.affine.b) % h.m, nil
}
