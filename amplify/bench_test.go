package amplify_test

import (
	"fmt"
	"testing"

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
	for _, log := range []int{10, 14, 17, 20, 24, 27, 30} {
		if 1<<log <= amplify.MaxKeyBits {
			b.Run(fmt.Sprint("2^", log), func(b *testing.B) { benchmark(b, amplify.ModifiedToeplitz, 1<<log, 1<<log/2, true) })
		}
	}
}

func BenchmarkGenerator(b *testing.B) { benchmark(b, amplify.Toeplitz, 1024, 512, false) }
