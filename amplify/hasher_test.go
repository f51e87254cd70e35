package amplify_test

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/reference"
)

func TestMain(m *testing.M) {
	flag.Set("rapid.seed", "1")
	flag.Set("rapid.nofailfile", "true")
	flag.Parse()
	if testing.Short() {
		flag.Set("rapid.checks", "50") // of which rapid then runs a fifth
	}
	os.Exit(m.Run())
}

// generator returns a seeded stream of random bytes.
func generator(seed int) *rand.ChaCha8 {
	return rand.NewChaCha8([32]byte{byte(seed), byte(seed >> 8), byte(seed >> 16)})
}

// random returns the bytes for so many bits. The unused bits of the last are random too.
func random(rng *rand.ChaCha8, bits int) []byte {
	b := make([]byte, (bits+7)/8)
	rng.Read(b)
	return b
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func randomSeed(rng *rand.ChaCha8, f amplify.Family, n, m int) []byte {
	bits := must(f.SeedBits(n, m))
	seed := must(f.DrawSeed(n, m, amplify.WithSeedSource(rng)))
	if bits%8 != 0 {
		seed[bits/8] |= 0xff >> (bits % 8) // unused, and to be ignored
	}
	return seed
}

func hash(h *amplify.Hasher, key []byte, m int) []byte {
	out := bytes.Repeat([]byte{0xff}, (m+7)/8)
	return must(out, h.Hash(out, key))
}

// wantError checks an error's kind, and that its text has the given words.
func wantError(t *testing.T, err, kind error, words string) {
	t.Helper()
	if !errors.Is(err, kind) || !strings.Contains(err.Error(), words) {
		t.Errorf("got %v, want %v with %q", err, kind, words)
	}
}

// The sizes reach past the crossover from the direct product to the FFT in every tier, and past
// the first few sizes of transform.
func TestHashIsTheDefinition(t *testing.T) {
	for _, f := range amplify.Families() {
		t.Run(f.String(), rapid.MakeCheck(func(t *rapid.T) {
			rng := generator(rapid.IntRange(0, 1<<24).Draw(t, "seed"))
			pick := rand.New(rng)
			n := 1 + pick.IntN(1<<(1+pick.IntN(maxLogKeyBits(f))))
			m := []int{1 + pick.IntN(n), 1 + pick.IntN(n), n, 1 + pick.IntN(min(n, 100))}[pick.IntN(4)]
			if pick.IntN(4) == 0 { // whole words have a path of their own
				n, m = (n+63)&^63, (m+63)&^63
			}
			key, seed := random(rng, n), randomSeed(rng, f, n, m)

			var streamed bytes.Buffer
			err := f.HashTo(context.Background(), &streamed, bytes.NewReader(key), bytes.NewReader(seed), n, m)
			if err != nil {
				t.Fatal(err)
			}
			got, want := streamed.Bytes(), reference.Output(f.String(), n, m, key, seed)
			for i := 0; i < m; i += 1 + pick.IntN(1+n*(m>>10)>>10) {
				if reference.Bit(got, i) != want(i) || reference.Bit(got, m-1-i) != want(m-1-i) {
					t.Fatalf("%d to %d bits: bit %d or %d is wrong", n, m, i, m-1-i)
				}
			}
			if len(got) != (m+7)/8 || got[len(got)-1]&(1<<(-m&7)-1) != 0 {
				t.Fatalf("%d to %d bits: the end of the output is wrong", n, m)
			}

			for _, kernel := range amplify.Kernels() {
				h := must(amplify.NewHasher(f, n, m, randomSeed(rng, f, n, m), amplify.WithKernel(kernel)))
				hash(h, random(rng, n), m)
				borrowed := slices.Clone(seed)
				if err := h.Reseed(borrowed); err != nil {
					t.Fatal(err)
				}
				clear(borrowed)
				if !bytes.Equal(hash(h, key, m), got) {
					t.Fatalf("%d to %d bits: %s gives other bits", n, m, kernel)
				}
			}
		}))
	}
}

func maxLogKeyBits(f amplify.Family) int {
	switch {
	case f == amplify.Matrix || f == amplify.Affine:
		return 11
	case f == amplify.Prime:
		return 15
	case testing.Short():
		return 17
	}
	return 20
}

func TestLittleMemoryGivesTheSameBits(t *testing.T) {
	if testing.Short() {
		t.Skip("package toeplitz tries every plan")
	}
	const n, m = 3_000_001, 1_200_003
	for _, f := range []amplify.Family{amplify.ModifiedToeplitz, amplify.Toeplitz, amplify.Circulant, amplify.Field} {
		rng := generator(1)
		key, seed := random(rng, n), randomSeed(rng, f, n, m)
		want := hash(must(amplify.NewHasher(f, n, m, seed)), key, m)

		_, err := amplify.NewHasher(f, n, m, seed, amplify.WithMaxMemory(1))
		least, ok := errors.AsType[*amplify.MemoryError](err)
		if !ok {
			t.Fatalf("%v in one byte: %v", f, err)
		}
		for _, limit := range []int64{least.NeededBytes, 3 * least.NeededBytes / 2} {
			borrowed := slices.Clone(seed)
			h := must(amplify.NewHasher(f, n, m, borrowed, amplify.WithMaxMemory(limit)))
			clear(borrowed)
			if !bytes.Equal(hash(h, key, m), want) {
				t.Errorf("%v gives other bits in %d bytes", f, limit)
			}
		}
		var out bytes.Buffer
		err = f.HashTo(t.Context(), &out, bytes.NewReader(key), bytes.NewReader(seed), n, m, amplify.WithMaxMemory(n/8))
		if err != nil || !bytes.Equal(out.Bytes(), want) {
			t.Errorf("%v gives other bits in less memory than the key has: %v", f, err)
		}
	}
}

func TestHasherRefuses(t *testing.T) {
	b := make([]byte, 100)
	newHasher := func(f amplify.Family, n, m int, seed []byte, opts ...amplify.Option) error {
		_, err := amplify.NewHasher(f, n, m, seed, opts...)
		return err
	}
	h := must(amplify.NewHasher(amplify.Toeplitz, 16, 9, b[:3]))
	for words, err := range map[string]error{
		"key has 0 bits":          newHasher(amplify.Toeplitz, 0, 0, nil),
		"must have from 1 to":     newHasher(amplify.Toeplitz, amplify.MaxKeyBits+1, 1, nil),
		"output has 9 bits":       newHasher(amplify.Toeplitz, 8, 9, b[:2]),
		"seed has 3 bytes":        newHasher(amplify.Toeplitz, 8, 8, b[:3]),
		"no family has":           newHasher(200, 8, 8, nil),
		"does not exist":          newHasher(amplify.Toeplitz, 8, 8, b[:2], amplify.WithKernel("fast")),
		"number of threads":       newHasher(amplify.Toeplitz, 8, 8, b[:2], amplify.WithThreads(-1)),
		"use toeplitz":            newHasher(amplify.Matrix, 1<<20, 1<<19, nil),
		"use field":               newHasher(amplify.Affine, 1<<20, 1<<19, nil),
		"at most 1000000 bits":    newHasher(amplify.Prime, 1e6+1, 1, nil),
		"is out of range":         newHasher(amplify.Prime, 4, 1, []byte{0b00000_010, 0b10_000000}),
		"0 or P = 2^5 - 1":        newHasher(amplify.Prime, 4, 1, []byte{0b11111_010, 0b10_000000}),
		"seed has 2 bytes":        h.Reseed(b[:2]),
		"key has 3 bytes":         h.Hash(b[:2], b[10:13]),
		"output has 1 bytes":      h.Hash(b[:1], b[10:12]),
		"overlaps":                h.Hash(b[:2], b[1:3]),
		"not made by NewHasher":   new(amplify.Hasher).Hash(nil, nil),
		`no family is named "md5`: new(amplify.Family).UnmarshalText([]byte("md5")),
	} {
		wantError(t, err, amplify.ErrInvalid, words)
	}
}

func TestProgressAndCancel(t *testing.T) {
	const n, m = 1 << 22, 1 << 21
	rng := generator(1)
	key, seed, out := random(rng, n), random(rng, n-1), make([]byte, m/8)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var reports []float64
	cancelAt := 2.0
	h := must(amplify.NewHasher(amplify.ModifiedToeplitz, n, m, seed, amplify.WithProgress(func(done float64) {
		reports = append(reports, done)
		if done > cancelAt {
			cancel()
		}
	})))
	want := hash(h, key, m)
	if !slices.IsSorted(reports) || reports[0] != 0 || reports[len(reports)-1] != 1 {
		t.Errorf("progress went %v", reports)
	}
	out[0], cancelAt = 1, 0.3
	if err := h.HashContext(ctx, out, key); err != context.Canceled || slices.Max(out) != 0 {
		t.Errorf("got %v, or output was left", err)
	}
	if !bytes.Equal(hash(h, key, m), want) {
		t.Error("the Hasher does not recover from being cancelled")
	}
}

func TestSmallHashDoesNotAllocate(t *testing.T) {
	rng := generator(1)
	for _, f := range amplify.Families() {
		h := must(amplify.NewHasher(f, 1024, 512, randomSeed(rng, f, 1024, 512)))
		key, out := random(rng, 1024), make([]byte, 64)
		if n := testing.AllocsPerRun(10, func() { h.Hash(out, key) }); n != 0 {
			t.Errorf("%v allocates %v times", f, n)
		}
	}
}
