package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"
)

func mul64ByBits(a, b uint64) (product uint64) {
	for ; b != 0; a, b = a<<1^a>>63*0x1b, b>>1 {
		product ^= a * (b & 1)
	}
	return product
}

func TestMulWords(t *testing.T) {
	eachTier(t, func(t *testing.T, tier Tier, rng *rand.Rand) {
		a, b, got := randomWords(t, rng, 1000), randomWords(t, rng, 1000), randomWords(t, rng, 1000)
		a[0], b[0] = 1<<64-1, 1<<64-1
		tier.MulWords(got, a, b)
		for i := range got {
			if want := mul64ByBits(a[i], b[i]); got[i] != want {
				t.Fatalf("%#x·%#x = %#x, want %#x", a[i], b[i], got[i], want)
			}
		}
	})
}

func TestButterflies(t *testing.T) {
	eachTier(t, func(t *testing.T, tier Tier, rng *rand.Rand) {
		for d := range directionCount {
			for layers := 1; layers <= MaxLayers; layers++ {
				for _, shape := range [][3]int{{8, 8, 5}, {24, 24, 1}, {35, 16, 2}} {
					stride, run, blocks := shape[0], shape[1], shape[2]
					x := randomWords(t, rng, (blocks<<layers-1)*stride+run)
					steps := randomWords(t, rng, blocks<<(layers-1))
					base := unsafe.Slice((*[8]uint64)(randomWords(t, rng, 8*layers)), layers)
					want := slices.Clone(x)
					for layer := range layers {
						if d == Transposed {
							layer = layers - 1 - layer
						}
						half := stride << (layers - 1 - layer)
						for i := range want {
							if i/half%2 == 1 || i%stride >= run {
								continue
							}
							w := base[layer][i%stride%8] ^ steps[i/half/2]
							a, b := &want[i], &want[i+half]
							switch d {
							case Forward:
								*a ^= mul64ByBits(w, *b)
								*b ^= *a
							case InverseTransposed:
								*b ^= mul64ByBits(w, *a)
								*a ^= *b
							case Transposed:
								*a ^= *b
								*b ^= mul64ByBits(w, *a)
							}
						}
					}
					tier.Butterflies(x, d, stride, run, blocks, base, steps)
					same(t, x, want, d, layers, shape)
				}
			}
		}
	})
}

// BenchmarkButterflies gives the cost of the arithmetic alone, on one leaf in the L1 cache.
func BenchmarkButterflies(b *testing.B) {
	const words = 1 << 11
	const stride = words >> MaxLayers
	x, base, steps := make([]uint64, words), make([][8]uint64, MaxLayers), make([]uint64, 1<<MaxLayers)
	tier := Default()
	for d, name := range []string{"Forward", "InverseTransposed", "Transposed"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				tier.Butterflies(x, Direction(d), stride, stride, 1, base, steps)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/(MaxLayers*words/2), "ns/butterfly")
		})
	}
}
