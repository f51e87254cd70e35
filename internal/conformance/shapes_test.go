//go:build hooks

package conformance

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"sync"
	"testing"
	"time"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/engine/toeplitz"
	"github.com/privamp/privamp/internal/reference"
)

var (
	soak     = flag.Duration("soak", 0, "run TestSoak for this long")
	soakSeed = flag.Uint64("seed", 0, "the seed of an earlier soak, to repeat it")
)

// A shape is one hash, and the resources that it may use.
type shape struct {
	family  amplify.Family
	n, m    int
	kernel  string
	threads int
	memory  float64 // as a multiple of the least that is accepted, or 0 for no limit
	shrunk  bool
}

// A trial is a shape with its inputs.
type trial struct {
	shape
	t         *testing.T
	key, seed []byte
}

var convolutions = []amplify.Family{amplify.ModifiedToeplitz, amplify.Toeplitz, amplify.Circulant, amplify.Field}

func pick[T any](rng *rand.Rand, from ...T) T { return from[rng.IntN(len(from))] }

func logUniform(rng *rand.Rand, limit int) int { return int(math.Pow(float64(limit+1), rng.Float64())) }

// draw returns a shape with a log-uniform n, and an m near 1, near n or between.
func draw(rng *rand.Rand, maxBits int) shape {
	s := shape{
		family:  pick(rng, convolutions...),
		kernel:  pick(rng, amplify.Kernels()...),
		threads: pick(rng, 1, 2, 5),
		memory:  pick[float64](rng, 0, 0, 1, 2, 4),
		shrunk:  pick(rng, false, true),
	}
	switch {
	case rng.IntN(8) == 0:
		s.family, maxBits = pick(rng, amplify.Matrix, amplify.Affine, amplify.Prime), 3000
	case s.memory > 0 || s.kernel == "generic": // each is many times slower
		maxBits /= 4
	}
	s.n = logUniform(rng, maxBits)
	few := logUniform(rng, min(s.n, 3000))
	s.m = pick(rng, few, s.n+1-few, s.n+1-few, 1+rng.IntN(s.n))
	if s.m > 8 && rng.IntN(3) > 0 { // so that it can be a pad
		s.m = (s.m - 1) &^ 7
	}
	return s
}

// run checks one shape through every entry that takes it, and tells seen of the plans that each used.
func run(t *testing.T, rng *rand.Rand, s shape, seen func(entry string, way toeplitz.Way)) {
	t.Helper()
	if s.shrunk {
		defer toeplitz.ShrinkBlocks()()
	}
	var sourceSeed [32]byte
	for i := range sourceSeed {
		sourceSeed[i] = byte(rng.Uint32())
	}
	source := rand.NewChaCha8(sourceSeed)
	c := trial{shape: s, t: t, key: make([]byte, (s.n+7)/8)}
	source.Read(c.key)
	c.seed = must(s.family.DrawSeed(s.n, s.m, amplify.WithSeedSource(source)))

	var want []byte
	defer func() { toeplitz.Observe = nil }()
	for _, e := range entries {
		if *withC != (e.name == "C") {
			continue
		}
		toeplitz.Observe = func(way toeplitz.Way) { seen(e.name, way) }
		got, err := e.hash(c)
		switch {
		case errors.Is(err, errors.ErrUnsupported):
		case err != nil:
			t.Errorf("%s of %+v: %v", e.name, s, err)
		case want == nil && reference.Agrees(s.family.String(), s.n, s.m, c.key, c.seed, got):
			want = got
		case !bytes.Equal(got, want):
			t.Errorf("%s of %+v: the output differs from the definition", e.name, s)
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func ignore(string, toeplitz.Way) {}

func TestRandomShapes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	count, maxBits := 120, 1<<23
	if testing.Short() {
		count, maxBits = 30, 1<<17
	}
	for range count {
		run(t, rng, draw(rng, maxBits), ignore)
	}
}

// Each entry of the library must meet both methods in every kind of grid, in every tier.
func TestEveryWay(t *testing.T) {
	if testing.Short() {
		t.Skip("package toeplitz tries every plan")
	}
	const modified, plain = amplify.ModifiedToeplitz, amplify.Toeplitz
	shapes := []shape{
		{family: plain, n: 900, m: 640},
		{family: modified, n: 320_000, m: 319_608}, // the README's command on 40 kB
		{family: amplify.Field, n: 300_001, m: 8},
		{family: plain, n: 1_100, m: 1_048, shrunk: true},
		{family: amplify.Circulant, n: 262_003, m: 260_000},
		{family: amplify.Circulant, n: 2_000_003, m: 30_000, shrunk: true},
		{family: modified, n: 2_000_003, m: 1_970_000, shrunk: true},
		{family: amplify.Field, n: 700_001, m: 600_000, shrunk: true, memory: 1},
	}
	rng := rand.New(rand.NewPCG(3, 4))
	for _, kernel := range amplify.Kernels() {
		var seen sync.Map
		for i, s := range shapes {
			s.kernel, s.threads = kernel, 1+i%2
			run(t, rng, s, func(entry string, way toeplitz.Way) { seen.Store(describe(entry, way), true) })
		}
		if *withC {
			continue // another process plans those, as Hash does
		}
		for _, entry := range []string{"Hash", "HashTo", "Extract", "Derive", "Stream"} {
			for i := range 8 {
				way := describe(entry, toeplitz.Way{Direct: i&1 > 0, ManyRows: i&2 > 0, ManyColumns: i&4 > 0})
				if _, ok := seen.Load(way); !ok {
					t.Errorf("in %s, no shape reaches %s", kernel, way)
				}
			}
		}
	}
}

func describe(entry string, w toeplitz.Way) string {
	return fmt.Sprintf("%s with direct=%v, many rows=%v, many columns=%v", entry, w.Direct, w.ManyRows, w.ManyColumns)
}

// With shrunk blocks, the change of basis of more than 2^24 bits takes three sweeps. Threads share them.
func TestThreeSweeps(t *testing.T) {
	if testing.Short() {
		t.Skip("the strings are long")
	}
	kernels := amplify.Kernels()
	fastest := kernels[len(kernels)-1]
	s := shape{family: amplify.Toeplitz, n: 9_100_001, m: 9_000_000, kernel: fastest, threads: 2, shrunk: true}
	run(t, rand.New(rand.NewPCG(5, 6)), s, func(entry string, way toeplitz.Way) {
		if way.Direct || way.ManyRows || way.ManyColumns {
			t.Errorf("the transform is too short: %s", describe(entry, way))
		}
	})
}

func TestSoak(t *testing.T) {
	if *soak == 0 {
		t.Skip("give -soak with a duration")
	}
	seed := *soakSeed
	if seed == 0 {
		seed = rand.Uint64()
	}
	t.Logf("-seed %d repeats this run", seed)
	rng, count := rand.New(rand.NewPCG(seed, 0)), 0
	for end := time.Now().Add(*soak); time.Now().Before(end) && !t.Failed(); count++ {
		run(t, rng, draw(rng, 1<<27), ignore)
	}
	t.Logf("%d shapes", count)
}
