package toeplitz

import (
	"bytes"
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/system/work"
)

func TestShortcut(t *testing.T) {
	for _, tier := range kernel.Available() {
		rng := rand.New(rand.NewPCG(1, 2))
		size := func() int { return 1 + rng.IntN(8<<rng.IntN(9)) }
		spareBits := func() int { return rng.IntN(2) * rng.IntN(1200) }
		for round := range 300 {
			n, m, adds := size(), size(), round%2 == 0
			plan, _ := Choose(n, m, Config{Tier: tier, Threads: 1})
			p, diagonals := New(plan), random(rng, tier, n+m-1)
			job := work.New(context.Background(), nil)
			p.Prepare(&job, diagonals)
			s := newShortcut(p, p.method.(*direct), adds)

			xBits := n + spareBits()
			if adds {
				xBits += m
			}
			x, y := random(rng, tier, xBits).Data, random(rng, tier, m+spareBits()).Data
			beyond := y[min(len(y), 8*paddedWords(m)):]
			wantBeyond := bytes.Clone(beyond)
			s.apply(y, x)

			for i := range m {
				var want byte
				for j := range n {
					want ^= bit(diagonals.Data, i-j+n-1) & bit(x, j)
				}
				if adds {
					want ^= bit(x, n+i)
				}
				if bit(y, i) != want {
					t.Fatalf("%v, %d to %d bits, in %d and %d bytes: bit %d is wrong", tier, n, m, len(x), len(y), i)
				}
			}
			if !bytes.Equal(beyond, wantBeyond) {
				t.Fatalf("%v, %d to %d bits: it writes past the vector of byte %d", tier, n, m, bitstring.Bytes(m))
			}
			if slices.Max(s.all) != 0 || slices.Max(s.end[:]) != 0 {
				t.Fatalf("%v, %d to %d bits: something of the key is left", tier, n, m)
			}
		}
	}
}
