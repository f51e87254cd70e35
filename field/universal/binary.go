package universal

import (
	"io"
	"sync"

	"github.com/privamp/privamp/field"
	"github.com/privamp/privamp/internal/engine/kernel"
)

func checkBits(inBits, outBits int) error {
	if outBits < 1 || outBits > inBits || inBits > 64 {
		return badParameter("%d bits in and %d out do not meet 1 ≤ out ≤ in ≤ 64", inBits, outBits)
	}
	return nil
}

// A MultiplyShift is x ↦ the top outBits of a·x mod 2^inBits, for x below 2^inBits, with any odd a below
// that. Two different inputs collide with probability at most 2/2^outBits.
type MultiplyShift struct {
	inBits, outBits uint8
	a               uint64 // at the top of the word, so that the product wraps where it should
}

// NewMultiplyShift returns the member with this parameter.
func NewMultiplyShift(inBits, outBits int, a uint64) (MultiplyShift, error) {
	if err := checkBits(inBits, outBits); err != nil {
		return MultiplyShift{}, err
	}
	if a%2 == 0 || a > lowBits(inBits) {
		return MultiplyShift{}, badParameter("the multiplier must be odd, and have at most %d bits", inBits)
	}
	return MultiplyShift{uint8(inBits), uint8(outBits), a << (64 - inBits)}, nil
}

// DrawMultiplyShift returns a random member.
func DrawMultiplyShift(r io.Reader, inBits, outBits int) (MultiplyShift, error) {
	a, err := drawBits(r, inBits, outBits, 1)
	if err != nil {
		return MultiplyShift{}, err
	}
	return NewMultiplyShift(inBits, outBits, a[0]|1)
}

func drawBits(r io.Reader, inBits, outBits, n int) ([]uint64, error) {
	if err := checkBits(inBits, outBits); err != nil {
		return nil, err
	}
	return draw(r, lowBits(inBits), n)
}

// Hash returns the hash of x, or [ErrDomain] unless x < 2^inBits.
func (h MultiplyShift) Hash(x uint64) (uint64, error) {
	if x>>h.inBits != 0 || h.inBits == 0 {
		return 0, ErrDomain
	}
	return h.a * x >> (64 - h.outBits), nil
}

// A Binary is x ↦ the low outBits of a·x + b in GF(2^inBits), with the modulus of [field.New]. a is any
// element, and b has outBits. It is pairwise independent: two different inputs give each pair of
// outputs with probability exactly 1/4^outBits.
type Binary struct {
	inBits, outBits uint8
	// a, and the modulus without its leading term, are at the top of the word. The upper word of a
	// product is then just the part that needs reducing.
	a, tail, b uint64
}

// tails[k] returns the tail of GF(2^k)'s modulus, which is found on first use.
var tails = func() (tails [65]func() uint64) {
	for k := range tails {
		tails[k] = sync.OnceValue(func() uint64 {
			f, _ := field.New(k) // there is one for each k from 1 to 64
			return f.Modulus().Vector().Words()[0] << (64 - k)
		})
	}
	return tails
}()

// NewBinary returns the member with these parameters.
func NewBinary(inBits, outBits int, a, b uint64) (Binary, error) {
	if err := checkBits(inBits, outBits); err != nil {
		return Binary{}, err
	}
	if a > lowBits(inBits) || b > lowBits(outBits) {
		return Binary{}, badParameter("a must have at most %d bits, and b at most %d", inBits, outBits)
	}
	return Binary{
		inBits:  uint8(inBits),
		outBits: uint8(outBits),
		a:       a << (64 - inBits),
		tail:    tails[inBits](),
		b:       b,
	}, nil
}

// DrawBinary returns a random member.
func DrawBinary(r io.Reader, inBits, outBits int) (Binary, error) {
	ab, err := drawBits(r, inBits, outBits, 2)
	if err != nil {
		return Binary{}, err
	}
	return NewBinary(inBits, outBits, ab[0], ab[1]&lowBits(outBits))
}

// Hash returns the hash of x, or [ErrDomain] unless x < 2^inBits.
func (h Binary) Hash(x uint64) (uint64, error) {
	if x>>h.inBits != 0 || h.inBits == 0 {
		return 0, ErrDomain
	}
	tier := kernel.Default()
	over, product := tier.Clmul(h.a, x)
	for over != 0 { // at most twice, since the tail is short
		var folded uint64
		over, folded = tier.Clmul(h.tail, over)
		product ^= folded
	}
	return product>>(64-h.inBits)&lowBits(int(h.outBits)) ^ h.b, nil
}
