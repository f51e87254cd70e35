package toeplitz

import (
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/privamp/privamp/internal/engine/afft"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/kernel"
)

// Package afft tests that a transform clears itself.
func TestNothingOfTheKeyIsLeft(t *testing.T) {
	tier, rng := kernel.Default(), rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{1024, 300_000} {
		const m = 512
		plan, _ := Choose(n, m, Config{Tier: tier, Threads: 1})
		p, x := New(plan), random(rng, tier, n)
		check := func(after string) {
			if slices.Max(slices.Concat(p.method.(*direct).all, p.sum)) != 0 {
				t.Errorf("%d bits: %s leaves words behind", n, after)
			}
		}
		diagonals := random(rng, tier, n+m-1)
		y := &bitstring.Packer{Tier: tier, Len: m, File: io.Discard}
		if err := multiply(p, x, diagonals, y); err != nil {
			t.Fatal(err)
		}
		check("Apply")
		if n == 1024 {
			p.Shortcut(false)(make([]byte, m/8), x.Data)
			check("the shortcut")
		}
	}
}

func TestPlansCountTheirBuffers(t *testing.T) {
	for _, plan := range candidates(1_000_000, 300_000, Config{Tier: kernel.Default(), Threads: 2, Once: true}) {
		p := New(plan)
		words := len(p.prepared) + len(p.sum)
		if d, ok := p.method.(*direct); ok {
			words += len(d.all)
		} else {
			words += afft.Memory(p.size, p.blockIn, p.blockOut, p.threads)
		}
		if int64(8*words) != plan.Bytes() {
			t.Errorf("%+v takes %d bytes", plan, 8*words)
		}
	}
}
