package family

import (
	"math/bits"
	"slices"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/mersenne"
	"github.com/privamp/privamp/internal/system/work"
)

const maxPrimeKeyBits = 1_000_000

func primeSeedBits(n, _ int) (int, error) {
	if n > maxPrimeKeyBits {
		const format = "the family prime takes keys of at most %d bits, and this one has %d; use modified-toeplitz"
		return 0, diag.Invalid(format, maxPrimeKeyBits, n)
	}
	i, _ := slices.BinarySearch(mersenne.Exponents, n+1)
	return 2 * mersenne.Exponents[i], nil
}

// primeSeedRange reports whether a seed has 1 ≤ a < P, and whether it has b < P.
func primeSeedRange(seed *bitstring.Packed) (aFits, bFits bool, err error) {
	q := seed.Len / 2
	words := make([]uint64, bitstring.Words(q))
	var ones [2]int
	for i := range ones {
		half := bitstring.Window{Of: seed, Start: i * q, Len: q}
		if err := half.Read(words, 0); err != nil {
			return false, false, err
		}
		for _, word := range words {
			ones[i] += bits.OnesCount64(word)
		}
	}
	return 0 < ones[0] && ones[0] < q, ones[1] < q, nil
}

func isPrimeSeed(seed *bitstring.Packed) bool {
	aFits, bFits, _ := primeSeedRange(seed) // a string in memory cannot fail to be read
	return aFits && bFits
}

// primeFunction reads strings backwards, which turns big-endian integers into little-endian words.
type primeFunction struct {
	shape
	ring       *mersenne.Ring
	a, b, x, y []uint64
	backwards  bitstring.Reversed
}

func newPrime(s shape) (function, error) {
	q := s.seed.Len / 2
	words := bitstring.Words(q)
	if err := s.allow(int64(8 * (4*words + mersenne.Memory(q)))); err != nil {
		return nil, err
	}
	return &primeFunction{
		shape:     s,
		ring:      mersenne.NewRing(q),
		a:         make([]uint64, words),
		b:         make([]uint64, words),
		x:         make([]uint64, words),
		y:         make([]uint64, words),
		backwards: bitstring.Reversed{Tier: s.Tier, Of: s.key, End: s.key.Len},
	}, nil
}

func (p *primeFunction) keepsSeed() bool { return true }

func (p *primeFunction) reseed(job *work.Job) {
	// b = P is never drawn, but is accepted, and acts as b = 0. The family stays universal: two keys
	// collide under exactly (P-1)·(2^(q-m) - 1) of the seeds with b < P. With the P - 1 further seeds
	// they collide under at most (P-1)·2^(q-m), which is a fraction 2^-m of all (P-1)·2^q seeds.
	q := p.seed.Len / 2
	aFits, _, err := primeSeedRange(p.seed)
	if err == nil && !aFits {
		const format = "the prime seed is out of range: its first half is 0 or P = 2^%d - 1, and must lie between them"
		err = diag.Invalid(format, q)
	}
	job.Record(0, err)
	if job.Err() != nil {
		return
	}
	for i, integer := range [][]uint64{p.a, p.b} {
		half := &bitstring.Window{Of: p.seed, Start: i * q, Len: q}
		backwards := bitstring.Reversed{Tier: p.Tier, Of: half, End: q}
		job.Record(0, backwards.Read(integer, 0))
	}
}

func (p *primeFunction) hash(job *work.Job) {
	defer clear(p.x)
	defer clear(p.y)
	job.Record(0, p.backwards.Read(p.x, 0))
	if job.Err() != nil {
		return
	}
	p.ring.MulAdd(p.y, p.a, p.x, p.b)

	// Reversing the words that hold the low m bits puts the first output bit at offset -m mod 64.
	out := p.y[:bitstring.Words(p.out.Len)]
	p.Tier.Reverse(out)
	bitstring.ShiftDown(out, out, -p.out.Len&63)
	job.Record(1, bitstring.WriteAll(p.out, out, 0))
}
