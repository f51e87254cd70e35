package plausible

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/reference"
)

func random(source *rand.ChaCha8, bytes int) []byte {
	b := make([]byte, bytes)
	source.Read(b)
	return b
}

func passes(t testing.TB, s Search, x []byte) bool {
	ok, err := s.Passes(t.Context(), bytes.NewReader(x))
	if err != nil {
		t.Fatal(err)
	}
	return ok
}

// shortestCodeword follows the formula bit by bit, for the lags of a short string.
func shortestCodeword(x []byte, n int) float64 {
	shortest := math.Inf(1)
	for lag := range n {
		isPart := slices.ContainsFunc([]int{2, 3, 4, 5, 6, 7, 8}, func(parts int) bool { return lag == n/parts })
		if lag > 64 && lag%8 != 0 && !isPart {
			continue
		}
		for _, lanes := range []int{1, 8, 16, 32, 64} {
			sizes, weights := make([]float64, lanes), make([]float64, lanes)
			for i := lag; i < n; i++ {
				bit := reference.Bit(x, i)
				if lag > 0 {
					bit ^= reference.Bit(x, i-lag)
				}
				sizes[i%lanes]++
				weights[i%lanes] += float64(bit)
			}
			length := 2 + math.Log2(5*float64(n)) + float64(lag)
			for lane, size := range sizes {
				length += math.Log2(size + 1)
				if p := weights[lane] / size; 0 < p && p < 1 {
					length -= size * (p*math.Log2(p) + (1-p)*math.Log2(1-p))
				}
			}
			shortest = min(shortest, length)
		}
	}
	return shortest
}

// regular returns a string in which a bit, at some places, tends to follow the one a lag before.
func regular(rng *rand.Rand, n, lag int) []byte {
	bits := make([]byte, n)
	places, noise, flip := rng.Uint64()|rng.Uint64(), rng.Float64()/8, byte(rng.IntN(2))
	for i := range bits {
		bits[i] = byte(rng.IntN(2))
		if i >= lag && places>>(i%64)&1 == 1 && rng.Float64() > noise {
			bits[i] = flip
			if lag > 0 {
				bits[i] ^= bits[i-lag]
			}
		}
	}
	return reference.Pack(n, func(i int) byte { return bits[i] })
}

// The verdict turns exactly where the shortest codeword says.
func TestSearchIsTheFormula(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 60 {
		n := 1 + rng.IntN(1<<(3+rng.IntN(9)))
		x := regular(rng, n, []int{0, 1 + rng.IntN(64), 8 * rng.IntN(20), n / 2}[rng.IntN(4)])
		const margin = 5
		greatest := int(shortestCodeword(x, n)) + margin
		x[len(x)-1] |= 1<<(-n&7) - 1 // unused bits, which must not count
		for _, tier := range kernel.Available() {
			s := Search{Tier: tier, Bits: n, MinEntropy: min(n, greatest), Margin: margin}
			if !passes(t, s, x) {
				t.Fatalf("%+v refuses a codeword that is long enough", s)
			}
			s.MinEntropy = greatest + 1
			if s.MinEntropy <= n && passes(t, s, x) {
				t.Fatalf("%+v passes a codeword that is too short", s)
			}
		}
	}
}

// Both searches together refuse fewer than 2^(k-margin) strings, so the bound holds for every source.
func TestFewStringsAreRefused(t *testing.T) {
	const n = 14
	for _, margin := range []int{0, 2} {
		refused := 0
		test := NewTest(n, n, int64(margin))
		for value := range 1 << n {
			x := []byte{byte(value >> 6), byte(value << 2)}
			var weights Weights
			weights.Add(kernel.Generic, x)
			if !test.Passes(&weights) || !passes(t, Search{Bits: n, MinEntropy: n, Margin: margin}, x) {
				refused++
			}
		}
		if refused >= 1<<(n-margin) || margin == 0 && refused == 0 {
			t.Errorf("with a margin of %d, %d strings are refused", margin, refused)
		}
	}
}

// Each kind of misreading is caught at every size, and passes once its true entropy is stated.
func TestMisreadKeys(t *testing.T) {
	source := rand.NewChaCha8([32]byte{})
	widen := func(key []byte, zero, one string) (wide []byte) {
		for i := range 8 * len(key) {
			wide = append(wide, []string{zero, one}[reference.Bit(key, i)]...)
		}
		return wide
	}
	copies := func(times int) func([]byte) []byte {
		return func(key []byte) []byte { return bytes.Repeat(key, times) }
	}
	kinds := map[string]func(key []byte) []byte{
		"±1 in 16 bits": func(key []byte) []byte { return widen(key, "\xff\xff", "\x01\x00") },
		"±1 in 64 bits": func(key []byte) []byte {
			return widen(key, "\xff\xff\xff\xff\xff\xff\xff\xff", "\x01\x00\x00\x00\x00\x00\x00\x00")
		},
		"two values in 24 bits": func(key []byte) []byte { return widen(key, "\x12\xc4\x7e", "\xed\x3b\x81") },
		"each bit twice": func(key []byte) []byte {
			return reference.Pack(16*len(key), func(i int) byte { return reference.Bit(key, i/2) })
		},
		"then its complement": func(key []byte) []byte {
			return append(key, reference.Pack(8*len(key), func(i int) byte { return 1 ^ reference.Bit(key, i) })...)
		},
		"2 copies": copies(2), "3 copies": copies(3), "7 copies": copies(7),
	}
	for name, misread := range kinds {
		for _, size := range []int{32, 125, 1001, 40_001} {
			x := misread(random(source, size))
			s := Search{Tier: kernel.Default(), Bits: 8 * len(x), MinEntropy: 8 * len(x) * 9 / 10, Margin: Margin}
			if passes(t, s, x) {
				t.Errorf("%s, of %d bytes, passes", name, size)
			}
			s.MinEntropy = 8 * size
			if !passes(t, s, x) {
				t.Errorf("%s, of %d bytes, is refused for its true entropy", name, size)
			}
		}
	}
	x := bytes.Repeat(random(source, 1237), 101)
	if passes(t, Search{Bits: 8 * len(x), MinEntropy: 8 * len(x) / 10, Margin: Margin}, x) {
		t.Error("many copies of a short key pass")
	}
}

// A reader notes how much is read.
type reader struct {
	*bytes.Reader
	bytes int
}

func (r *reader) ReadAt(b []byte, offset int64) (int, error) {
	r.bytes += len(b)
	return r.Reader.ReadAt(b, offset)
}

// Uniform strings of one length, and biased ones that say so, all take the same steps.
func TestTrueKeysTakeOnePath(t *testing.T) {
	const size = 1 << 20
	source := rand.NewChaCha8([32]byte{1})
	var reads []int
	for i := range 20 {
		x, rate := random(source, size), 1.0
		if i%2 == 1 {
			for at, other := range random(source, size) {
				x[at] &= other
			}
			rate = -math.Log2(0.75)
		}
		r := &reader{Reader: bytes.NewReader(x)}
		s := Search{Tier: kernel.Default(), Bits: 8 * size, MinEntropy: int(rate * 8 * size), Margin: Margin}
		if ok, err := s.Passes(t.Context(), r); !ok || err != nil {
			t.Fatalf("a true key gives %v and %v", ok, err)
		}
		reads = append(reads, r.bytes)
		if r.bytes > size/4 || r.bytes != reads[i%2] {
			t.Fatalf("the numbers of bytes read are %v", reads)
		}
	}
}

func BenchmarkSearch(b *testing.B) {
	for _, n := range []int{256, 2000, shortBits, shortBits + 8, 1 << 20, 1 << 30} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			x := random(rand.NewChaCha8([32]byte{}), n/8)
			for b.Loop() {
				passes(b, Search{Tier: kernel.Default(), Bits: n, MinEntropy: n - n/10, Margin: Margin}, x)
			}
		})
	}
}
