package reconcile_test

import (
	"bytes"
	"context"
	"crypto/sha256"
	"crypto/sha3"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/reconcile"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func newKey(label string, bits int) []byte {
	key := sha3.SumSHAKE128([]byte(label), (bits+7)/8)
	key[len(key)-1] &= 0xff << (-bits & 7)
	return key
}

// flipped returns a copy of a key with the bits flipped for which wrong says so, and their number.
func flipped(key []byte, bits int, wrong func(i int) bool) (other []byte, count int) {
	other = slices.Clone(key)
	for i := range bits {
		if wrong(i) {
			other[i/8] ^= 0x80 >> (i % 8)
			count++
		}
	}
	return other, count
}

func check(t *testing.T, code reconcile.Code, wrong func(i int) bool, opts ...amplify.Option) {
	t.Helper()
	key := newKey(fmt.Sprint(code), code.KeyBits)
	other, count := flipped(key, code.KeyBits, wrong)
	syndrome, before := must(code.Syndrome(t.Context(), key, opts...)), slices.Clone(other)
	got, changed, err := code.Correct(t.Context(), other, syndrome, opts...)
	isRight := bytes.Equal(got, key) && changed == count
	if !isRight || 8*len(syndrome) != code.SyndromeBits() || !bytes.Equal(other, before) {
		t.Errorf("%+v: changed %d of %d errors: %v", code, changed, count, err)
	}
}

// maxLogBits keeps the portable decoder, which is thirty times slower, to shorter keys.
func maxLogBits(kernel string) float64 {
	switch {
	case testing.Short():
		return 12
	case kernel == "generic" || kernel == "neon":
		return 16
	}
	return 22.5
}

func TestEveryLengthAndRate(t *testing.T) {
	for _, kernel := range amplify.Kernels() {
		rng := rand.New(rand.NewPCG(1, 2))
		for round := range 40 {
			bits := int(math.Exp2(8 + (maxLogBits(kernel)-8)*rng.Float64()))
			rate := []float64{0.0001, 0.11, 0.0001 * math.Pow(1100, rng.Float64())}[min(2, round%8)]
			code := must(reconcile.New(bits, rate, rng.Uint64()))
			wrong := func(int) bool { return rng.Float64() < rate }
			check(t, code, wrong, amplify.WithKernel(kernel), amplify.WithThreads(1+round%3))
		}
	}
}

func TestBurstsAndPeriods(t *testing.T) {
	for _, bits := range []int{2000, 60_001, 3<<20 + 5, 17<<20 + 77} {
		if math.Log2(float64(bits)) > 1.1*maxLogBits(must(amplify.Kernel())) {
			continue
		}
		code := must(reconcile.New(bits, 0.02, 7))
		check(t, code, func(i int) bool { return i%3000 < 60 && i/3000 < bits/3000 })
		if bits < 17<<20 { // a burst is spread over one group of frames
			check(t, code, func(i int) bool { return i < bits/50 })
			check(t, code, func(i int) bool { return i >= bits-bits/50 })
			check(t, code, func(i int) bool { return i%51 == 0 })
		}
	}
}

// These periods divide the number of columns, or are the number of frames.
func TestPeriodsThatFitTheCode(t *testing.T) {
	for _, c := range []struct{ bits, period, codes int }{
		{1 << 12, 64, 20}, {1 << 16, 64, 20}, {1 << 22, 128, 2}, {10 << 20, 10, 1},
	} {
		if math.Log2(float64(c.bits)) > 1.1*maxLogBits(must(amplify.Kernel())) {
			continue
		}
		for seed := range uint64(c.codes) {
			code := must(reconcile.New(c.bits, 1/float64(c.period), seed))
			check(t, code, func(i int) bool { return i%c.period == 0 })
		}
	}
}

func TestTooManyErrors(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, c := range []struct {
		bits int
		rate float64
	}{{4000, 0.002}, {4000, 0.02}} {
		code, key := must(reconcile.New(c.bits, c.rate, 1)), newKey("a", c.bits)
		syndrome := must(code.Syndrome(t.Context(), key))
		for _, rate := range []float64{0.06, 0.5} {
			other, _ := flipped(key, c.bits, func(int) bool { return rng.Float64() < rate })
			got, _, err := code.Correct(t.Context(), other, syndrome)
			if got != nil || !errors.Is(err, amplify.ErrTooManyErrors) || !errors.Is(err, amplify.ErrKeysDiffer) {
				t.Errorf("%+v at %v: %v", c, rate, err)
			}
		}
	}
}

func TestEfficiency(t *testing.T) {
	efficiency := func(bits int, q float64) float64 {
		entropy := -q*math.Log2(q) - (1-q)*math.Log2(1-q)
		return float64(must(reconcile.New(bits, q, 0)).SyndromeBits()) / float64(bits) / entropy
	}
	atMost := func(bits int, q, limit float64) {
		if f := efficiency(bits, q); f > limit || f < 1 {
			t.Errorf("for %d bits at %v, f is %.4f", bits, q, f)
		}
	}
	atMost(2000, 0.02, 2.1)
	atMost(1<<14, 0.02, 1.35)
	lengths := []int{amplify.MaxKeyBits}
	for bits := 1e6; bits < amplify.MaxKeyBits; bits *= 1.07 {
		lengths = append(lengths, int(bits))
	}
	for log := 20; log < 29; log++ {
		lengths = append(lengths, 1<<log-1, 1<<log)
	}
	for _, bits := range lengths {
		atMost(bits, 0.005, 1.30)
		for q := 0.01; q < 0.11; q *= 1.04 {
			atMost(bits, q, 1.15)
		}
		if bits >= 1<<23 {
			atMost(bits, 0.02, 1.12)
		}
	}
}

// The answers come from testdata/syndrome.py, which follows docs/reference/formats.md and shares no code with this.
func TestKnownSyndromes(t *testing.T) {
	var cases []struct {
		reconcile.Code
		SHA256 string
	}
	must(0, json.Unmarshal(must(os.ReadFile("testdata/syndromes.json")), &cases))
	for _, c := range cases {
		if testing.Short() && c.KeyBits > 3e6 {
			continue
		}
		for _, kernel := range amplify.Kernels() {
			syndrome := must(c.Syndrome(t.Context(), newKey("key", c.KeyBits), amplify.WithKernel(kernel)))
			if sum := sha256.Sum256(syndrome); hex.EncodeToString(sum[:]) != c.SHA256 {
				t.Errorf("%+v gives another syndrome in %s", c.Code, kernel)
			}
		}
	}
	if len(cases) < 15 {
		t.Errorf("there are only %d cases", len(cases))
	}
}

func TestRefusals(t *testing.T) {
	code, key := must(reconcile.New(1e6, 0.02, 0)), newKey("a", 1e6)
	syndrome := make([]byte, code.SyndromeBits()/8)
	correct := func(c reconcile.Code, key, syndrome []byte, opts ...amplify.Option) error {
		_, _, err := c.Correct(t.Context(), key, syndrome, opts...)
		return err
	}
	newError := func(bits int, rate float64) error {
		_, err := reconcile.New(bits, rate, 0)
		return err
	}
	huge := code
	huge.Rows = 1 << 20
	for words, err := range map[string]error{
		"at least 256":        newError(255, 0.02),
		"is 11.1%":            newError(2000, 0.111),
		"is 0.009%":           newError(2000, 0.00009),
		"is NaN%":             newError(2000, math.NaN()),
		"the key has 1 bytes": correct(code, key[:1], syndrome),
		"the syndrome has 1 ": correct(code, key, syndrome[:1]),
		"impossible size":     correct(huge, key, syndrome),
		"the key has 0 bits":  correct(reconcile.Code{}, nil, nil),
		"not enough memory":   correct(code, key, syndrome, amplify.WithMaxMemory(1<<20)),
	} {
		if !errors.Is(err, amplify.ErrInvalid) || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}

func BenchmarkCorrect(b *testing.B) {
	for _, rate := range []float64{0.02, 0.05} {
		b.Run(fmt.Sprint(rate), func(b *testing.B) {
			const bits = 1 << 20
			code, key := must(reconcile.New(bits, rate, 1)), newKey("a", bits)
			other, _ := flipped(key, bits, func(int) bool { return rand.Float64() < rate })
			syndrome := must(code.Syndrome(b.Context(), key))
			for b.Loop() {
				_, _, err := code.Correct(b.Context(), other, syndrome, amplify.WithThreads(1))
				must(0, err)
			}
			b.ReportMetric(bits*float64(b.N)/b.Elapsed().Seconds()/1e6, "Mbit/s")
		})
	}
}

func Example() {
	ctx := context.Background()
	alice := newKey("a sifted key", 16000)
	bob := slices.Clone(alice)
	bob[7] ^= 0b1001_0001

	code, err := reconcile.New(16000, 0.02, rand.Uint64())
	if err != nil {
		log.Fatal(err)
	}
	syndrome, err := code.Syndrome(ctx, alice) // which she sends to Bob, with the code
	if err != nil {
		log.Fatal(err)
	}
	corrected, changed, err := code.Correct(ctx, bob, syndrome)
	fmt.Println(changed, bytes.Equal(corrected, alice), err)
	// Output: 3 true <nil>
}
