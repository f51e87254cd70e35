package afft

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/system/memory"
	"github.com/privamp/privamp/internal/system/work"
)

func random(rng *rand.Rand, tier kernel.Tier, bits int) *bitstring.Packed {
	data := make([]byte, bitstring.Bytes(bits))
	rand.NewChaCha8([32]byte{byte(rng.Uint32())}).Read(data)
	return &bitstring.Packed{Tier: tier, Len: bits, Data: data}
}

func read(s bitstring.Source, offset, bits int) []uint64 {
	x := make([]uint64, bitstring.Words(bits))
	if err := (&bitstring.Window{Of: s, Start: offset, Len: bits}).Read(x, 0); err != nil {
		panic(err)
	}
	return x
}

func TestCantorBasis(t *testing.T) {
	if cantor[0] != 1 {
		t.Fatalf("β₀ = %#x", cantor[0])
	}
}

// Output bits at both ends and at random places are compared with their definition. Any fault in a
// transform spreads over about half of the bits of a row.
func TestMiddleProduct(t *testing.T) { testMiddleProduct(t, kernel.Available()...) }

// With small blocks, these sizes have every number of tiles, from 1 to 64.
func TestMiddleProductInManyTiles(t *testing.T) {
	defer func(words, passes int) { l2Words, maxFusedPasses = words, passes }(l2Words, maxFusedPasses)
	l2Words, maxFusedPasses = 1<<12, 1
	testMiddleProduct(t, kernel.Default())
}

func testMiddleProduct(t *testing.T, tiers ...kernel.Tier) {
	for _, tier := range tiers {
		rng := rand.New(rand.NewPCG(1, 2))
		for i, size := range Sizes {
			// The race detector sees only portable code, so that always gets one size with many tasks.
			shared := tier == kernel.Generic && size == Size{17, 1}
			maxBits := 1 << 25
			if testing.Short() || tier == kernel.Generic && i%4 > 0 {
				maxBits = 1 << 20
			}
			if size.Bits() > maxBits && !shared {
				continue
			}
			sBits := size.Bits() - rng.IntN(size.Bits()/2)*rng.IntN(2)
			aBits := 1 + rng.IntN(sBits)
			yBits := sBits - aBits + 1
			a, s := random(rng, tier, aBits), random(rng, tier, sBits)

			threads := 1 + (i+1)%3
			job := work.New(t.Context(), nil)
			job.Start(threads, 3)
			transform := New(tier, size, aBits, yBits, threads)
			spectrum := memory.Words(size.Words())
			transform.Prepare(&job, spectrum, s)
			y := transform.Finish(&job, nil, spectrum, a)

			aWords := read(a, 0, aBits)
			for _, i := range []int{0, yBits - 1, yBits / 2, rng.IntN(yBits), rng.IntN(yBits), rng.IntN(yBits)} {
				for j := max(0, i-8); j <= i; j++ {
					var sum uint64
					for k, word := range read(s, j, aBits) {
						sum ^= word & aWords[k]
					}
					for shift := 32; shift > 0; shift /= 2 {
						sum ^= sum >> shift
					}
					if (sum^y[j/64]>>(j%64))&1 != 0 {
						t.Fatalf("%v, %+v, %d by %d bits: bit %d is wrong", tier, size, aBits, yBits, j)
					}
				}
			}

			transform.Clear()
			buffers := [][]uint64{transform.words}
			for _, own := range transform.threads {
				buffers = append(buffers, own.tile, own.code, own.leaf)
			}
			for _, b := range buffers {
				if len(b) > 0 && slices.Max(b) != 0 {
					t.Fatalf("%v, %+v: Clear left nonzero words", tier, size)
				}
			}
		}
	}
}

// BenchmarkSizes times three transforms of each size, which is what the cost model estimates.
func BenchmarkSizes(b *testing.B) {
	tier, rng := kernel.Default(), rand.New(rand.NewPCG(1, 2))
	for _, size := range Sizes {
		b.Run(fmt.Sprintf("%dx2^%d", size.Cosets, size.Log+6), func(b *testing.B) {
			half := size.Bits() / 2
			a, s := random(rng, tier, half), random(rng, tier, 2*half)
			transform, spectrum := New(tier, size, half, half, 1), memory.Words(size.Words())
			run := func() {
				job := work.New(context.Background(), nil)
				transform.Prepare(&job, spectrum, s)
				transform.Finish(&job, nil, spectrum, a)
				transform.Clear()
			}
			run()
			for b.Loop() {
				run()
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(size.Words()), "ns/word")
		})
	}
}
