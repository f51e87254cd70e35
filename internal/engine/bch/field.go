package bch

import (
	"math/bits"
	"slices"

	"github.com/privamp/privamp/internal/engine/poly"
)

// primitive gives the lower terms of a primitive polynomial of each degree m, so that α = z has order 2^m - 1.
var primitive = [...]uint32{
	9: 0x11, 10: 0x9, 11: 0x5, 12: 0x53, 13: 0x1b, 14: 0x2b, 15: 0x3,
	16: 0x2d, 17: 0x9, 18: 0x81, 19: 0x27, 20: 0x9, 21: 0x5, 22: 0x3,
}

// A field is GF(2^m), for the least m that gives each place of a string its own power of α. It is not for secrets.
type field struct{ m int }

func newField(length int) field { return field{bits.Len(uint(length))} }

func (f field) order() int { return 1<<f.m - 1 }

func (f field) mul(a, b uint32) (product uint32) {
	for ; b != 0; b >>= 1 {
		product ^= a & -(b & 1)
		a = a<<1 ^ (1<<f.m|primitive[f.m])&-(a>>(f.m-1))
	}
	return product
}

func (f field) raise(a uint32, exponent int) uint32 {
	result := uint32(1)
	for exponent = (exponent%f.order() + f.order()) % f.order(); exponent > 0; exponent >>= 1 {
		if exponent&1 == 1 {
			result = f.mul(result, a)
		}
		a = f.mul(a, a)
	}
	return result
}

func (f field) power(exponent int) uint32 { return f.raise(2, exponent) }
func (f field) inverse(a uint32) uint32   { return f.raise(a, -1) }

// rootExponents returns 1 to 2t and their doubles modulo the order of α, as sets of conjugates.
func (f field) rootExponents(errors int) (sets [][]int) {
	for first := 1; first < 2*errors; first += 2 {
		conjugates := []int{first}
		for e := 2 * first % f.order(); e != first; e = 2 * e % f.order() {
			conjugates = append(conjugates, e)
		}
		if first == slices.Min(conjugates) {
			sets = append(sets, conjugates)
		}
	}
	return sets
}

// minimal returns the product of z + α^e over a set of conjugates, whose coefficients are bits.
func (f field) minimal(conjugates []int) poly.Words {
	product, root := []uint32{1}, f.power(conjugates[0])
	for range conjugates {
		product = slices.Insert(product, 0, 0)
		for i := range len(product) - 1 {
			product[i] ^= f.mul(root, product[i+1])
		}
		root = f.mul(root, root)
	}
	var word uint64
	for i, coefficient := range product {
		word |= uint64(coefficient) << i
	}
	return poly.Words{word}
}

// A multiplier holds the products of one element with each byte of another.
type multiplier [3][256]uint32

func (f field) newMultiplier(a uint32) *multiplier {
	t := new(multiplier)
	for i := range f.m {
		row, bit := &t[i/8], 1<<(i%8)
		for b := range bit {
			row[bit+b] = row[b] ^ a
		}
		a = f.mul(a, 2)
	}
	return t
}

func (t *multiplier) times(b uint32) uint32 {
	return t[0][byte(b)] ^ t[1][byte(b>>8)] ^ t[2][byte(b>>16)]
}
