package trevisan

import (
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/engine/poly"
)

// A ring computes modulo g = f·z^(64w - l), where f is the field's modulus and w its length in words. As g
// has degree 64w, reducing moves whole words. As f divides g, one last reduction gives the field's result.
//
// Its elements lie in planes, as for [kernel.Tier.AddScaled].
type ring struct {
	tier  kernel.Tier
	words int
	bits  int        // l
	lower []int      // the exponents of f below l, falling
	tail  poly.Words // g - z^64w
	folds []int      // how many words of a product lie past the first w, before each fold
}

// oneRun is the shortest run. A single element is the first of such a run.
const oneRun = 8

func newRing(tier kernel.Tier, l int) *ring {
	exponents := poly.Sparsest(l)
	r := &ring{tier: tier, words: bitstring.Words(l), bits: l, lower: exponents[1:]}
	r.tail = make(poly.Words, r.words)
	r.tail.AddShifted(poly.Sum(exponents[1:]...), 64*r.words-l)
	for excess := 64*r.words - 1; excess > 0; excess -= l - exponents[1] {
		r.folds = append(r.folds, bitstring.Words(excess))
	}
	return r
}

// scratchWords returns what multiply and reduce need for runs of this length.
func (r *ring) scratchWords(run int) int { return 3 * r.words * run }

// multiply returns c times each element of x, at the start of scratch.
func (r *ring) multiply(scratch, x, c []uint64, run int) []uint64 {
	r.product(scratch, x, c, run)
	return r.reduce(scratch, run)
}

// product is multiply without the reduction, and fills 2w planes.
func (r *ring) product(scratch, x, c []uint64, run int) {
	clear(scratch[:2*r.words*run])
	for i, word := range c {
		r.tier.AddScaled(scratch[i*run:], x, word, run)
	}
}

// reduce takes the products in the first 2w planes of scratch to its first w, and returns those.
func (r *ring) reduce(scratch []uint64, run int) []uint64 {
	size := r.words * run
	for _, excess := range r.folds {
		high := scratch[2*size:][:excess*run]
		copy(high, scratch[size:])
		clear(scratch[size:][:len(high)])
		for i, word := range r.tail {
			if word != 0 {
				r.tier.AddScaled(scratch[i*run:], high, word, run)
			}
		}
	}
	return scratch[:size]
}

// toField reduces an element modulo f. It is the first half of wide, whose second half is scratch.
func (r *ring) toField(wide poly.Words) poly.Words {
	for excess := 64*r.words - r.bits; excess > 0; excess -= r.bits - r.lower[0] {
		high := wide[r.words:]
		wide[:r.words].Read(high, r.bits)
		wide[:r.words].Truncate(r.bits)
		for _, exponent := range r.lower {
			wide[:r.words].AddShifted(high, exponent)
		}
	}
	return wide[:r.words]
}

// spread makes a single element the first of a run.
func spread(planes, element []uint64) {
	for i, word := range element {
		planes[i*oneRun] = word
	}
}

// first copies the first element of a run.
func first(element, planes []uint64) {
	for i := range element {
		element[i] = planes[i*oneRun]
	}
}

// Karatsuba's trick finds a product of w words by w from w(w+1)/2 products of words: those of each word a,
// and those of each sum of two words a < b. The sums get planes of their own, after the first w.

func (r *ring) planes() int { return r.words * (r.words + 1) / 2 }

// addSums fills in the planes of sums.
func (r *ring) addSums(planes []uint64, run int) {
	plane := func(i int) []uint64 { return planes[i*run:][:run] }
	next := r.words
	for b := range r.words {
		for a := range b {
			copy(plane(next), plane(a))
			r.tier.Xor(plane(next), plane(b))
			next++
		}
	}
}

// addProduct adds to the first element of a run the product that sums has in parts, two words for each plane.
func (r *ring) addProduct(planes, sums []uint64) {
	for half := range 2 {
		next := r.words
		for b := range r.words {
			planes[(2*b+half)*oneRun] ^= sums[2*b+half]
			for a := range b {
				planes[(a+b+half)*oneRun] ^= sums[2*next+half] ^ sums[2*a+half] ^ sums[2*b+half]
				next++
			}
		}
	}
}
