// Package bch finds a few errors in a long string for certain, from its remainder by the generator of a
// binary BCH code.
package bch

import (
	"slices"

	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/engine/poly"
)

// MaxErrors is the most that a code can find.
const MaxErrors = 64

// A Code is for strings of one length. It never changes, and may be shared among goroutines.
//
// A string x is a polynomial, whose coefficient of z^i is bit i%32 of word i/32. Its remainder is x·z^d mod g,
// where g is the least polynomial with the roots α, α², … α^2t, d is its degree, and t the number of errors.
type Code struct {
	field
	tier   kernel.Tier
	length int
	errors int
	degree int
	// To divide by whole words, g is shifted up to end with one. lower is that without its leading term, and
	// reciprocal is ⌊z^128 / its top 65 bits⌋ without its own.
	lower      poly.Words
	reciprocal uint64
	powers     []uint64 // word j·blockWords + i is word j of z^(64·i) modulo the shifted g
}

// blockWords is how many words of a long string are folded at a time. It is far more than any remainder has.
const blockWords = 256

// RemainderBits returns d, for a length from 256 to below 2^22 bits.
func RemainderBits(length, errors int) int {
	return len(slices.Concat(newField(length).rootExponents(errors)...))
}

// New returns the code for a length that is a multiple of 64, and for at least one error.
func New(tier kernel.Tier, length, errors int) *Code {
	c := &Code{field: newField(length), tier: tier, length: length, errors: errors}
	generator := poly.Words{1}
	for _, conjugates := range c.rootExponents(errors) {
		generator = poly.Mul(generator, c.minimal(conjugates)).Trim()
	}
	c.degree = generator.Degree()
	c.lower = make(poly.Words, bitstring.Words(c.degree))
	c.lower.AddShifted(generator, c.shift()) // which drops the leading term
	quotient, _ := poly.DivMod(poly.Sum(128), poly.Words{c.lower[len(c.lower)-1], 1})
	c.reciprocal = quotient[0]
	if length/64 > blockWords {
		c.tabulatePowers()
	}
	return c
}

// Mends returns t.
func (c *Code) Mends() int { return c.errors }

func (c *Code) shift() int { return -c.degree & 63 }

func (c *Code) tabulatePowers() {
	c.powers = make([]uint64, len(c.lower)*blockWords)
	power := make(poly.Words, len(c.lower))
	power[0] = 1
	for i := range blockWords {
		for j, word := range power {
			c.powers[j*blockWords+i] = word
		}
		c.divide(power, 0)
	}
}

// Remainder returns that of a string, in d bits. Its time and addresses do not depend on the string.
func (c *Code) Remainder(x []uint32) poly.Words {
	block := make([]uint64, blockWords)
	defer clear(block)
	r := make(poly.Words, len(c.lower))
	for _, word := range slices.Backward(c.fold(block, x)) {
		c.divide(r, word)
	}
	r.Read(r, c.shift())
	return r
}

// fold returns a part of block that has the same remainder as x. It goes down from the top of x, and fills the
// block with the next words, and above them with what the earlier ones came to.
func (c *Code) fold(block []uint64, x []uint32) []uint64 {
	folded, sum := make([]uint64, 0, len(c.lower)+1), make([]uint64, 2)
	defer clear(sum)
	defer clear(folded[:cap(folded)])
	for {
		next := x[max(0, len(x)-2*(blockWords-len(folded))):]
		x, block = x[:len(x)-len(next)], block[:0]
		for i := 0; i < len(next); i += 2 {
			block = append(block, uint64(next[i])|uint64(next[i+1])<<32)
		}
		block = append(block, folded...)
		if len(x) == 0 {
			return block
		}

		folded = append(folded[:0], 0)
		for powers := range slices.Chunk(c.powers, blockWords) {
			c.tier.InnerProducts(sum, block, powers, blockWords)
			folded[len(folded)-1] ^= sum[0]
			folded = append(folded, sum[1])
		}
	}
}

// divide adds a word to the top of r, and multiplies r by z^64 modulo the shifted g.
func (c *Code) divide(r poly.Words, word uint64) {
	top := r[len(r)-1] ^ word
	excess, _ := c.tier.Clmul(top, c.reciprocal)
	quotient := top ^ excess

	// r = r·z^64 + quotient·lower, of which the top word has just cancelled.
	var carry uint64
	for j, word := range c.lower {
		hi, lo := c.tier.Clmul(quotient, word)
		r[j], carry = carry^lo, r[j]^hi
	}
}

// Errors returns the places of the errors that have this remainder, if there are at most t. Its time depends on them.
func (c *Code) Errors(remainder poly.Words) (places []int, ok bool) {
	locator := c.locator(c.powerSums(remainder))
	count := len(locator) - 1
	if count > c.errors {
		return nil, false
	}

	// Chien's search: an error at place p is a root at α^-(p+d). Going down a place multiplies term k by α^k.
	terms, steps := locator[1:], make([]*multiplier, count)
	for k := range terms {
		terms[k] = c.mul(terms[k], c.power(-(k+1)*((c.length-1+c.degree)%c.order())))
		steps[k] = c.newMultiplier(c.power(k + 1))
	}
	for place := c.length - 1; place >= 0 && len(places) < count; place-- {
		sum := uint32(1)
		for k, term := range terms {
			sum ^= term
			terms[k] = steps[k].times(term)
		}
		if sum == 0 {
			places = append(places, place)
		}
	}
	return places, len(places) == count
}

// powerSums returns the remainder's values at α, α², … α^2t.
func (c *Code) powerSums(remainder poly.Words) []uint32 {
	sums := make([]uint32, 2*c.errors)
	for j := range sums {
		point := c.power(j + 1)
		for i := c.degree - 1; i >= 0; i-- {
			sums[j] = c.mul(sums[j], point) ^ uint32(remainder[i/64]>>(i%64)&1)
		}
	}
	return sums
}

// locator returns the shortest recurrence that gives the sums, by Berlekamp and Massey's method.
func (c *Code) locator(sums []uint32) []uint32 {
	current, previous := make([]uint32, len(sums)+1), make([]uint32, len(sums)+1)
	current[0], previous[0] = 1, 1
	length, gap, lastMiss := 0, 1, uint32(1)
	for n := range sums {
		var miss uint32
		for i := range length + 1 {
			miss ^= c.mul(current[i], sums[n-i])
		}
		before, scale := slices.Clone(current), c.mul(miss, c.inverse(lastMiss))
		for i := gap; i < len(current); i++ {
			current[i] ^= c.mul(scale, previous[i-gap])
		}
		gap++
		if miss != 0 && 2*length <= n {
			previous, length, gap, lastMiss = before, n+1-length, 1, miss
		}
	}
	return current[:length+1]
}
