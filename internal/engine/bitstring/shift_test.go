package bitstring

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestShiftDown(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for offset := -400; offset <= 400; offset++ {
		src := make([]uint64, rng.IntN(6))
		for i := range src {
			src[i] = rng.Uint64()
		}
		want := make([]uint64, 7)
		for i := range 64 * len(want) {
			if j := offset + i; 0 <= j && j < 64*len(src) {
				want[i/64] |= (src[j/64] >> (j % 64) & 1) << (i % 64)
			}
		}

		got := slices.Repeat([]uint64{rng.Uint64()}, rng.IntN(len(want)+1))
		ShiftDown(got, src, offset)
		if !slices.Equal(got, want[:len(got)]) {
			t.Fatalf("%x from bit %d: got %x, want %x", src, offset, got, want[:len(got)])
		}
		if offset >= 0 {
			ShiftDown(src, src, offset)
			if !slices.Equal(src, want[:len(src)]) {
				t.Fatalf("in place from bit %d: got %x, want %x", offset, src, want[:len(src)])
			}
		}
	}
}
