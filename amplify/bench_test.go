package amplify_test

import (
	"crypto/subtle"
	"fmt"
	"io"
	"slices"
	"testing"
	"time"

	"github.com/privamp/privamp/amplify"
)

func benchmark(b *testing.B, f amplify.Family, n, m int, fresh bool) {
	rng := generator(1)
	key, seed, out := random(rng, n), randomSeed(rng, f, n, m), make([]byte, (m+7)/8)
	h := must(amplify.NewHasher(f, n, m, seed))
	hash(h, key, m)
	b.ReportAllocs()
	for b.Loop() {
		if fresh {
			h.Reseed(seed)
		}
		h.Hash(out, key)
	}
	b.ReportMetric(float64(n)*float64(b.N)/float64(b.Elapsed()), "Gbit/s")
}

func BenchmarkFreshSeed(b *testing.B) {
	for _, log := range []int{10, 14, 16, 20, 22, 24, 27, 30} {
		if 1<<log <= amplify.MaxKeyBits {
			b.Run(fmt.Sprint("2^", log), func(b *testing.B) {
				benchmark(b, amplify.ModifiedToeplitz, 1<<log, 1<<log/2, true)
			})
		}
	}
}

func BenchmarkGenerator(b *testing.B) { benchmark(b, amplify.Toeplitz, 1024, 512, false) }

func BenchmarkFamilies(b *testing.B) {
	for _, f := range amplify.Families() {
		for _, n := range []int{2000, 30_000, 1e6, 1e7} {
			if bits, err := f.SeedBits(n, n/2); err == nil && bits <= amplify.MaxKeyBits/64 {
				b.Run(fmt.Sprint(f, "/", n), func(b *testing.B) { benchmark(b, f, n, n/2, true) })
			}
		}
	}
}

// BenchmarkMatrixAgainstXor alternates between a hash and a plain XOR pass over its seed, which is
// larger than the cache, and whose rows do not start on bytes.
func BenchmarkMatrixAgainstXor(b *testing.B) {
	for _, f := range []amplify.Family{amplify.Matrix, amplify.Affine} {
		for _, n := range []int{50_001, 1e6 + 1} {
			b.Run(fmt.Sprint(f, "/", n), func(b *testing.B) {
				m, rng := 2e9/n, generator(1)
				key, seed, out := random(rng, n), randomSeed(rng, f, n, m), make([]byte, (m+7)/8)
				h := must(amplify.NewHasher(f, n, m, seed, amplify.WithThreads(1)))
				var ours, plain time.Duration
				sum := make([]byte, 4096)
				for b.Loop() {
					start := time.Now()
					h.Hash(out, key)
					ours += time.Since(start)
					start = time.Now()
					for piece := range slices.Chunk(seed, len(sum)) {
						subtle.XORBytes(sum, sum, piece)
					}
					plain += time.Since(start)
				}
				b.ReportMetric(float64(len(seed))*float64(b.N)/float64(ours), "GB/s")
				b.ReportMetric(100*float64(plain)/float64(ours), "%-of-XOR")
			})
		}
	}
}

func BenchmarkStream(b *testing.B) {
	for _, shape := range [][2]int{{1000, 500}, {1024, 512}, {999, 499}, {999, 333}, {1024, 320}, {2048, 1024}} {
		n, m := shape[0], shape[1]
		b.Run(fmt.Sprint(n, "to", m), func(b *testing.B) {
			plan := must(amplify.NewStreamPlan(n, amplify.EntropyRate(0.7), amplify.OutBits(m)))
			s := must(plan.NewStream(b.Context(), io.Discard, random(generator(1), n-1)))
			key := random(generator(2), 1<<21)
			for b.Loop() {
				must(s.Write(key))
			}
			must(0, s.Close())
			b.ReportMetric(8*float64(len(key))*float64(b.N)/float64(b.Elapsed()), "Gbit/s")
		})
	}
}

// BenchmarkParties is what compare/from_python.py times Python against.
func BenchmarkParties(b *testing.B) {
	const n = 8 * 16 << 20
	key := random(generator(1), n)
	for name, leak := range map[string]int{"200": 200, "50%": n / 2} {
		plan := must(amplify.NewPlan(n, amplify.Leak(leak)))
		extract := func() []byte {
			_, seed, err := plan.Extract(b.Context(), key)
			return must(must(seed, err).MarshalBinary())
		}
		b.Run("extract/"+name, func(b *testing.B) {
			for b.Loop() {
				extract()
			}
		})
		b.Run("derive/"+name, func(b *testing.B) {
			file := extract()
			for b.Loop() {
				must(plan.Derive(b.Context(), key, must(amplify.ParseSeed(file))))
			}
		})
	}
}
