package trevisan

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/engine/poly"
	"github.com/privamp/privamp/internal/system/memory"
	"github.com/privamp/privamp/internal/system/work"
)

// The theorem needs Σ 2^|S_i ∩ S_j| over j < i to be at most m in the block design, and 2e·m in the basic one.
func TestDesignsOverlapLittle(t *testing.T) {
	for _, l := range []int{3, 4, 5, 8, 15, 32, 70} {
		for _, m := range []int{1, 5, 6, 7, 8, 2 * l, 2*l + 6, 100, 333, 1024, 2500} {
			for _, basic := range []bool{false, true} {
				d, limit := newDesign(Shape{OutBits: m, FieldBits: l, Basic: basic}), float64(m)
				if basic {
					limit *= 2 * math.E
				}
				users := make([][]int, d.seedBits()) // the earlier rows with each position
				positions := make([]int, 2*l)
				for i := range m {
					d.row(i, positions)
					shared := make([]int, i)
					for _, at := range positions {
						for _, j := range users[at] {
							shared[j]++ // out of range if a row has a position twice
						}
						users[at] = append(users[at], i)
					}
					sum := 0.0
					for _, n := range shared {
						sum += float64(int(1) << n)
					}
					if sum > limit {
						t.Fatalf("l = %d, m = %d, basic %v: row %d has %v", l, m, basic, i, sum)
					}
				}
			}
		}
	}
}

func TestBlockStartsFollowTheFormula(t *testing.T) {
	rng, r := rand.New(rand.NewPCG(1, 1)), 2*math.E
	for range 300 {
		m, q := int(math.Exp2(24*rng.Float64())), []int{7, 67, 347, 4099}[rng.IntN(4)]
		last := 1
		if m > q {
			last = max(1, int(math.Ceil(math.Log((float64(m)-r)/(float64(q)-r))/math.Log(r/(r-1)))))
		}
		var want []int
		for b := range last + 1 {
			want = append(want, max(0, int(math.Ceil((float64(m)-r)*(1-math.Pow(1-1/r, float64(b)))))))
		}
		if got := blockStarts(m, q); !slices.Equal(got, want) {
			t.Fatalf("m = %d, q = %d: %v, want %v", m, q, got, want)
		}
	}
}

func randomBits(rng *rand.Rand, tier kernel.Tier, n int) *bitstring.Packed {
	data := make([]byte, bitstring.Bytes(n))
	for i := range data {
		data[i] = byte(rng.Uint32())
	}
	return &bitstring.Packed{Tier: tier, Len: n, Data: data}
}

func bit(p *bitstring.Packed, i int) byte {
	if i >= p.Len {
		return 0
	}
	return p.Data[i/8] >> (7 - i%8) & 1
}

// definedBit is Horner's rule on polynomials with one bit in each byte, the highest first.
func definedBit(key, seed *bitstring.Packed, positions, modulus []int) (parity byte) {
	l := modulus[0]
	sum := make([]byte, l)
	for at := 0; at < key.Len; at += l {
		wide := make([]byte, 2*l-1)
		for i := range l {
			wide[l-1+i] ^= bit(key, at+i)
			if bit(seed, positions[i]) == 1 {
				for j, c := range sum {
					wide[i+j] ^= c
				}
			}
		}
		for i := range l - 1 {
			for _, exponent := range modulus[1:] {
				wide[i+l-exponent] ^= wide[i]
			}
		}
		sum = wide[l-1:]
	}
	for i, c := range sum {
		parity ^= c & bit(seed, positions[l+i])
	}
	return parity
}

func run(t testing.TB, e *Extractor, key, seed *bitstring.Packed) *bitstring.Packed {
	m := e.shape.OutBits
	out := &bitstring.Packer{Tier: key.Tier, Len: m, Data: make([]byte, bitstring.Bytes(m))}
	job := work.New(t.Context(), nil)
	e.Prepare(&job, seed)
	e.Apply(&job, out, key)
	if err := cmp.Or(job.Err(), out.Finish()); err != nil {
		t.Fatal(err)
	}
	return &bitstring.Packed{Len: m, Data: out.Data}
}

func TestAgainstTheDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 3))
	shapes := []Shape{
		{KeyBits: 100, OutBits: 3, FieldBits: 1, Basic: true},
		{KeyBits: 700_000, OutBits: 9, FieldBits: 5},     // several pieces
		{KeyBits: 1_100_000, OutBits: 1, FieldBits: 513}, // and of long chunks
	}
	for _, l := range []int{2, 3, 62, 63, 64, 65, 127, 128, 129, 170, 192, 233, 320} {
		for range 3 {
			s := Shape{KeyBits: int(math.Exp2(17 * rng.Float64())), FieldBits: l, Basic: l < 3 || rng.IntN(2) == 0}
			s.OutBits = 1 + rng.IntN(min(s.KeyBits, 1500))
			shapes = append(shapes, s)
		}
	}
	if testing.Short() {
		shapes = slices.DeleteFunc(shapes, func(s Shape) bool { return s.Products() > 1e5 || s.KeyBits > 1e5 })
	}
	for _, s := range shapes {
		seedBits, err := s.SeedBits()
		if err != nil {
			t.Fatal(err)
		}
		key, seed := randomBits(rng, kernel.Generic, s.KeyBits), randomBits(rng, kernel.Generic, seedBits)
		want := map[int]byte{}
		for len(want) < min(s.OutBits, 12) {
			i, positions := rng.IntN(s.OutBits), make([]int, 2*s.FieldBits)
			newDesign(s).row(i, positions)
			want[i] = definedBit(key, seed, positions, poly.Sparsest(s.FieldBits))
		}
		var firstOut []byte
		for threads, tier := range kernel.Available() {
			key.Tier, seed.Tier = tier, tier
			e := New(tier, 1+threads, s)
			out := run(t, e, key, seed)
			for i, b := range want {
				if bit(out, i) != b {
					t.Errorf("%+v in %v: bit %d is wrong", s, tier, i)
				}
			}
			if firstOut == nil {
				firstOut = out.Data
			}
			left := slices.Concat(e.sums, e.bits, e.piece, e.workers[0].memory)
			if !slices.Equal(out.Data, firstOut) || slices.Max(left) != 0 {
				t.Errorf("%+v in %v: the output differs from the first tier's, or memory is not cleared", s, tier)
			}
		}
	}
}

// BenchmarkAgainstProducts alternates between a hash and as many carry-less products in the L1 cache.
func BenchmarkAgainstProducts(b *testing.B) {
	s, tier := Shape{KeyBits: 1e6, OutBits: 1024, FieldBits: 170}, kernel.Default()
	seedBits, _ := s.SeedBits()
	rng := rand.New(rand.NewPCG(1, 2))
	key, seed, e := randomBits(rng, tier, s.KeyBits), randomBits(rng, tier, seedBits), New(tier, 1, s)
	x, sums := memory.Words(2048), make([]uint64, 2)
	whole, products := time.Hour, time.Hour
	for b.Loop() {
		start := time.Now()
		run(b, e, key, seed)
		middle := time.Now()
		for range int(s.Products()) / len(x) {
			tier.InnerProducts(sums, x, x, len(x))
		}
		whole, products = min(whole, middle.Sub(start)), min(products, time.Since(middle))
	}
	b.ReportMetric(whole.Seconds()*1e6/float64(s.OutBits), "µs/bit")
	b.ReportMetric(float64(whole)/float64(products), "×products")
}
