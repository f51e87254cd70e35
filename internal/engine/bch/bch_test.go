package bch

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/engine/poly"
)

func TestAlphaHasFullOrder(t *testing.T) {
	for m := 9; m < len(primitive); m++ {
		f, order := field{m}, 1
		for a := uint32(2); a != 1 && order <= f.order(); a = f.mul(a, 2) {
			order++
		}
		if order != f.order() {
			t.Errorf("in GF(2^%d) the order is %d", m, order)
		}
	}
}

// The dimensions of the codes of length 511 and 1023 are in every table of BCH codes.
func TestRemainderBits(t *testing.T) {
	for _, c := range [][3]int{{448, 18, 511 - 358}, {960, 10, 1023 - 923}, {960, 17, 1023 - 858}} {
		if got := RemainderBits(c[0], c[1]); got != c[2] {
			t.Errorf("%v: got %d", c, got)
		}
	}
}

func TestErrorsAreFound(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for round := range 40 {
		length, most := 64*int(math.Exp2(2+10*rng.Float64())), 1+rng.IntN(MaxErrors)>>rng.IntN(4)
		tiers := kernel.Available()
		c := New(tiers[round%len(tiers)], length, most)
		want := rng.Perm(length)[:rng.IntN(most+1)]
		if round%4 == 0 {
			want = []int{0, length - 1}[:min(2, most)]
		}
		key := make([]uint32, length/32)
		for i := range key {
			key[i] = rng.Uint32()
		}

		// The remainder is that of long division.
		shifted, generator := make(poly.Words, length/64+len(c.lower)+1), poly.Sum(c.degree)
		for i, word := range key {
			shifted.AddShifted(poly.Words{uint64(word)}, 32*i+c.degree)
		}
		generator.AddShifted(c.lower.Slice(c.shift(), c.degree), 0)
		_, divided := poly.DivMod(shifted, generator)
		remainder := c.Remainder(key)
		if !slices.Equal(remainder.Trim(), divided) {
			t.Fatalf("the remainder of %d bits is wrong", length)
		}

		for _, place := range want {
			key[place/32] ^= 1 << (place % 32)
		}
		kernel.Generic.Xor(remainder, c.Remainder(key))
		got, ok := c.Errors(remainder)
		slices.Sort(got)
		slices.Sort(want)
		if !ok || !slices.Equal(got, want) {
			t.Errorf("in %d bits: found %v of %v", length, got, want)
		}
	}
}
