package family

import (
	"math/big"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/system/work"
)

// cyclePrime returns the smallest odd prime p above n of which 2 is a primitive root. Then, and only
// then, x^p + 1 has just the two factors x + 1 and 1 + x + … + x^(p-1). With more factors, a key
// difference that is a multiple of some of them collides far too often.
func cyclePrime(n int) int {
	for p := max(3, (n+1)|1); ; p += 2 {
		if big.NewInt(int64(p)).ProbablyPrime(0) && twoGenerates(int64(p)) { // exact below 2^64
			return p
		}
	}
}

// twoGenerates reports whether 2^((p-1)/q) differs from 1 modulo p, for each prime factor q of p - 1.
func twoGenerates(p int64) bool {
	for q, rest := int64(2), p-1; rest > 1; q++ {
		if q*q > rest {
			q = rest
		}
		if rest%q == 0 && new(big.Int).Exp(big.NewInt(2), big.NewInt((p-1)/q), big.NewInt(p)).Int64() == 1 {
			return false
		}
		for rest%q == 0 {
			rest /= q
		}
	}
	return true
}

func circulantSeedBits(n, _ int) (int, error) { return cyclePrime(n), nil }

// dodisSeedBits refuses all lengths but those at which the circulant matrix can be square.
func dodisSeedBits(n, m int) (int, error) {
	if prime := cyclePrime(n - 1); prime != n {
		return 0, diag.Invalid("the key has %d bits, and dodis needs an odd prime of which 2 is a primitive root; "+
			"the next is %d", n, prime)
	}
	if m == n {
		return 0, diag.Invalid("the output has %d bits, and with dodis it must be shorter than the key", m)
	}
	return n, nil
}

func newCirculant(s shape) (function, error) {
	diagonals := &bitstring.Cycle{Of: s.seed, Period: s.seed.Len}
	backwards := &bitstring.Reversed{Tier: s.Tier, Of: s.key, End: s.key.Len}
	return s.convolution(s.key.Len, s.out.Len, diagonals, backwards, s.out)
}

func fieldSeedBits(n, m int) (int, error) { return cyclePrime(n) - 1 + m, nil }

// fieldFunction multiplies modulo x^p + 1, which is a cyclic convolution, and then reduces: x^k is
// the sum of all lower powers, so its coefficient is added to every other. The convolution starts
// one word early, so that this coefficient, the one before the first, comes out first.
type fieldFunction struct {
	*convolution
	next bitstring.Sink
	top  uint64 // the coefficient of x^k in every bit
}

func newField(s shape) (function, error) {
	n, m := s.key.Len, s.out.Len
	k := s.seed.Len - m
	s.holdSeed()
	f := &fieldFunction{next: s.plus(s.seed, k)}
	diagonals := &bitstring.Cycle{Of: &bitstring.Window{Of: s.seed, Len: k}, Start: -(n - 1) - 64, Period: k + 1}
	var err error
	f.convolution, err = s.convolution(n, 64+m, diagonals, s.key, f)
	return f, err
}

func (f *fieldFunction) keepsSeed() bool { return false } // b is read with each output

func (f *fieldFunction) hash(job *work.Job) {
	f.convolution.hash(job)
	f.top = 0
}

// Write implements [bitstring.Sink].
func (f *fieldFunction) Write(words []uint64, offset int) error {
	if offset == 0 {
		f.top = -(words[0] >> 63)
		words, offset = words[1:], 64
	}
	for i := range words {
		words[i] ^= f.top
	}
	return f.next.Write(words, offset-64)
}
