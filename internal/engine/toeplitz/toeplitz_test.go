package toeplitz

import (
	"bytes"
	"context"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/system/work"
)

func random(rng *rand.Rand, tier kernel.Tier, bits int) *bitstring.Packed {
	data := make([]byte, bitstring.Bytes(bits))
	rand.NewChaCha8([32]byte{byte(rng.Uint32()), byte(rng.Uint32())}).Read(data)
	return &bitstring.Packed{Tier: tier, Len: bits, Data: data}
}

func bit(b []byte, i int) byte { return b[i/8] >> (7 - i%8) & 1 }

func multiply(p *Product, x, t *bitstring.Packed, y *bitstring.Packer) error {
	job := work.New(context.Background(), nil)
	p.Prepare(&job, t)
	p.Apply(&job, y, x)
	return job.Err()
}

// Every plan that is not absurdly slow must give the same bits, and those must be the definition's.
func TestEveryPlan(t *testing.T) {
	for _, tier := range kernel.Available() {
		rng := rand.New(rand.NewPCG(1, 2))
		shapes := [][2]int{{1, 1}, {300_000, 70}, {70, 300_000}, {1 << 16, 1<<16 + 1}, {1 << 16, 1<<16 + 2}}
		if !testing.Short() && tier != kernel.Generic {
			shapes = append(shapes, [2]int{400_001, 290_003})
		}
		for range 20 {
			shapes = append(shapes, [2]int{1 + rng.IntN(1<<(8+rng.IntN(9))), 1 + rng.IntN(1<<(8+rng.IntN(9)))})
		}
		for _, shape := range shapes {
			n, m := shape[0], shape[1]
			x, diagonals := random(rng, tier, n), random(rng, tier, n+m-1)
			config := Config{Tier: tier, Threads: 1}
			best, _ := Choose(n, m, config)
			var want []byte
			for _, plan := range append([]Plan{best}, candidates(n, m, config)...) {
				if plan.cost > max(4*best.cost, 3e5) || testing.Short() && want != nil && rng.IntN(4) > 0 {
					continue
				}
				y := &bitstring.Packer{Tier: tier, Len: m, Data: random(rng, tier, m).Data}
				if err := multiply(New(plan), x, diagonals, y); err != nil {
					t.Fatal(err)
				}
				if want == nil {
					want = y.Data
				}
				if !bytes.Equal(y.Data, want) {
					t.Fatalf("%+v disagrees with %+v", plan, best)
				}
			}
			for range 32 {
				i, sum := rng.IntN(m), byte(0)
				for j := range n {
					sum ^= bit(diagonals.Data, i-j+n-1) & bit(x.Data, j)
				}
				if bit(want, i) != sum {
					t.Fatalf("%+v: bit %d is wrong", best, i)
				}
			}
		}
	}
}

func TestChoose(t *testing.T) {
	const n = 1 << 26
	config := Config{Tier: kernel.AVX512, Threads: 2, Once: true}
	if p, _ := Choose(1024, 512, config); !p.direct() {
		t.Errorf("a small product got %+v", p)
	}
	if p, _ := Choose(5e6, 5e6, config); p.rows*p.columns != 1 || p.size.Bits() != 5<<21 {
		t.Errorf("a product of 10^7 diagonals got %+v", p)
	}
	config.MaxBytes = 1000
	smallest, ok := Choose(n, n, config)
	if ok || smallest.Bytes() > n/8/4 {
		t.Fatalf("in 1000 bytes: %v, %+v", ok, smallest)
	}
	config.MaxBytes = smallest.Bytes()
	if p, ok := Choose(n, n, config); !ok || p.Bytes() > config.MaxBytes {
		t.Errorf("in the memory that was asked for: %v, %+v", ok, p)
	}
}

// BenchmarkMethods times both methods on squares around their crossover.
func BenchmarkMethods(b *testing.B) {
	tier, rng := kernel.Default(), rand.New(rand.NewPCG(1, 2))
	for n := 1 << 11; n <= 1<<16; n *= 2 {
		for _, plan := range candidates(n, n, Config{Tier: tier, Threads: 1, Once: true})[:2] {
			b.Run(fmt.Sprintf("%d/direct=%v", n, plan.direct()), func(b *testing.B) {
				p, x, t := New(plan), random(rng, tier, n), random(rng, tier, 2*n-1)
				y := &bitstring.Packer{Tier: tier, Len: n, Data: make([]byte, n/8)}
				for b.Loop() {
					*y = bitstring.Packer{Tier: tier, Len: n, Data: y.Data}
					if err := multiply(p, x, t, y); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N)/plan.cost, "ns/cost")
			})
		}
	}
}
