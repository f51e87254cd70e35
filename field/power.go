package field

import "math/bits"

// element is what the three kinds of element have in common.
type element[E any] interface {
	Add(E) E
	Mul(E) E
	Square() E
	and(mask uint64) E
}

// raise returns power^(2^n)·a^e for an e of n bits, and multiplies whether or not a bit is set.
func raise[E element[E]](power, a E, e uint64, n int) E {
	for i := n - 1; i >= 0; i-- {
		power = power.Square()
		mask := -(e >> i & 1)
		difference := power.Mul(a).Add(power)
		power = power.Add(difference.and(mask)) // power·a if the bit is set, else power
	}
	return power
}

// invert returns a^(2^k - 2) in GF(2^k), by Itoh and Tsujii's chain: from t = a^(2^n - 1) it gets the
// same for 2n with n squarings and one product, and for n + 1 with one of each.
func invert[E element[E]](a E, k int) E {
	t, n := a, 1
	for i := bits.Len(uint(k-1)) - 2; i >= 0; i-- {
		shifted := t
		for range n {
			shifted = shifted.Square()
		}
		t = t.Mul(shifted)
		n *= 2
		if (k-1)>>i&1 == 1 {
			t = t.Square().Mul(a)
			n++
		}
	}
	return t.Square()
}
