package field

import (
	"slices"
	"sync"

	"github.com/privamp/privamp/internal/engine/kernel"
)

// A GF64 is an element of GF(2^64), modulo x^64 + x^4 + x^3 + x + 1.
type GF64 uint64

// Add returns a + b.
func (a GF64) Add(b GF64) GF64 { return a ^ b }

// Mul returns a·b.
func (a GF64) Mul(b GF64) GF64 {
	return GF64(kernel.Reduce64(kernel.Default().Clmul(uint64(a), uint64(b))))
}

// Square returns a².
func (a GF64) Square() GF64 { return a.Mul(a) }

// Inverse returns 1/a, or [ErrZero].
func (a GF64) Inverse() (GF64, error) {
	if a == 0 {
		return 0, ErrZero
	}
	return invert(a, 64), nil
}

// Pow returns a^e, where 0^0 is 1.
func (a GF64) Pow(e uint64) GF64 { return raise(1, a, e, 64) }

func (a GF64) and(mask uint64) GF64 { return a & GF64(mask) }

const evalLanes = 64

// lanes64 is the scratch of Eval. It is pooled, since the arguments of a kernel escape to the heap.
type lanes64 struct{ sums, step [evalLanes]uint64 }

var lanePool = sync.Pool{New: func() any { return new(lanes64) }}

// Eval returns the value at a of the polynomial with these coefficients, lowest first.
func (a GF64) Eval(coefficients []GF64) (sum GF64) {
	if len(coefficients) < 4*evalLanes {
		for _, c := range slices.Backward(coefficients) {
			sum = sum.Mul(a) ^ c
		}
		return sum
	}
	// Lane i evaluates every 64th coefficient from i on, at a^64.
	l := lanePool.Get().(*lanes64)
	step := uint64(a.Pow(evalLanes))
	for i := range l.step {
		l.step[i] = step
	}
	for at := (len(coefficients) - 1) &^ (evalLanes - 1); at >= 0; at -= evalLanes {
		kernel.Default().MulWords(l.sums[:], l.sums[:], l.step[:])
		for i, c := range coefficients[at:min(len(coefficients), at+evalLanes)] {
			l.sums[i] ^= uint64(c)
		}
	}
	for _, c := range slices.Backward(l.sums[:]) {
		sum = sum.Mul(a) ^ GF64(c)
	}
	*l = lanes64{}
	lanePool.Put(l)
	return sum
}
