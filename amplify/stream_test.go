package amplify_test

import (
	"bytes"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/reference"
)

func TestStreamIsTheHashOfEachBlock(t *testing.T) {
	rng := generator(1)
	pick := rand.New(rng)
	for round := range 42 {
		f, fresh := amplify.Families()[round%7], round%2 == 0
		n, blocks := []int{1024, 200 + pick.IntN(900), 131 + pick.IntN(8)}[round%3], pick.IntN(50)
		if round < 2 {
			blocks = 2500 // several batches
		}
		plan := must(amplify.NewStreamPlan(n, amplify.Leak(3), amplify.UseFamily(f)))
		m, seedBytes := plan.Budget().OutputBits, (plan.Budget().SeedBits+7)/8
		key := random(rng, n*blocks+pick.IntN(n-8))
		source := must(f.Seeds(n, m, amplify.WithSeedSource(rng)))
		seeds := must(io.ReadAll(io.LimitReader(source, int64(seedBytes*(blocks+1)))))

		var out bytes.Buffer
		s := must(plan.NewStream(t.Context(), &out, seeds[:seedBytes], amplify.WithThreads(3)))
		if fresh {
			s = must(plan.NewFreshStream(t.Context(), &out, bytes.NewReader(seeds), amplify.WithThreads(3)))
		}
		for rest := key; len(rest) > 0; {
			rest = rest[must(s.Write(rest[:1+pick.IntN(min(len(rest), 1<<pick.IntN(21)))])):]
		}
		must(0, s.Close())

		outputs, h := make([][]byte, blocks), must(amplify.NewHasher(f, n, m, seeds[:seedBytes]))
		for i := range outputs {
			if fresh {
				must(0, h.Reseed(seeds[i*seedBytes:][:seedBytes]))
			}
			outputs[i] = hash(h, reference.Pack(n, func(j int) byte { return reference.Bit(key, i*n+j) }), m)
		}
		want := reference.Pack(blocks*m&^7, func(i int) byte { return reference.Bit(outputs[i/m], i%m) })
		if m != n-3-126 || !bytes.Equal(out.Bytes(), want) {
			t.Fatalf("%v, %d blocks of %d to %d bits: wrong output", f, blocks, n, m)
		}
		totals := s.Totals()
		if totals.Blocks != int64(blocks) ||
			totals.DroppedKeyBits != 8*len(key)-n*blocks ||
			totals.DroppedOutputBits != blocks*m%8 ||
			math.Abs(totals.Log2Epsilon+64-math.Log2(float64(max(1, blocks)))) > 1e-9 {
			t.Errorf("%d blocks of %d to %d bits: %+v", blocks, n, m, totals)
		}
	}
}

// The Toeplitz families hash a batch in place, with its other blocks as padding.
func TestStreamIsTheDefinitionAtAnyShape(t *testing.T) {
	rng := generator(1)
	pick := rand.New(rng)
	shapes := [][2]int{{1000, 500}, {1024, 512}, {1024, 320}, {1025, 513}, {513, 1}, {1023, 1011}}
	for range 60 {
		n := 64 + pick.IntN(1<<(4+pick.IntN(9)))
		shapes = append(shapes, [2]int{n, 1 + pick.IntN(n-12)})
	}
	for round, shape := range shapes {
		for _, f := range []amplify.Family{amplify.ModifiedToeplitz, amplify.Toeplitz} {
			n, m, blocks := shape[0], shape[1], 9+pick.IntN(20)
			if round == 0 {
				blocks = 4500 // several batches
			}
			plan := must(amplify.NewStreamPlan(n, amplify.Leak(0),
				amplify.OutBits(m), amplify.Epsilon(0.1), amplify.UseFamily(f)))
			key, seed := random(rng, n*blocks), randomSeed(rng, f, n, m)
			for _, kernel := range amplify.Kernels() {
				var out bytes.Buffer
				s := must(plan.NewStream(t.Context(), &out, seed, amplify.WithKernel(kernel)))
				for rest := key; len(rest) > 0; {
					rest = rest[must(s.Write(rest[:min(len(rest), 1+pick.IntN(1<<pick.IntN(21)))])):]
				}
				must(0, s.Close())
				if !streamAgrees(f, n, m, blocks, key, seed, out.Bytes()) {
					t.Fatalf("%v in %s, %d blocks of %d to %d bits: wrong output", f, kernel, blocks, n, m)
				}
			}
		}
	}
}

// streamAgrees reports whether out is the whole bytes of the hashes of that many blocks.
func streamAgrees(f amplify.Family, n, m, blocks int, key, seed, out []byte) bool {
	if len(out) != blocks*m/8 {
		return false
	}
	cut := func(s []byte, from, bits int) []byte {
		return reference.Pack(bits, func(i int) byte { return reference.Bit(s, from+i) })
	}
	whole := 8 * len(out) / m
	for i := range whole {
		if !reference.Agrees(f.String(), n, m, cut(key, i*n, n), seed, cut(out, i*m, m)) {
			return false
		}
	}
	restBits := 8*len(out) - whole*m
	if restBits == 0 {
		return true
	}
	want := reference.Pack(restBits, reference.Output(f.String(), n, m, cut(key, whole*n, n), seed))
	return bytes.Equal(cut(out, whole*m, restBits), want)
}

func TestStreamStopsAtADeadSource(t *testing.T) {
	for _, c := range []struct{ n, k, passes int }{{1024, 700, 0}, {256, 140, 0}, {64, 40, 2}} {
		for _, level := range []byte{0, 0xff} {
			var out bytes.Buffer
			plan := must(amplify.NewStreamPlan(c.n, amplify.MinEntropy(c.k), amplify.OutBits(8), amplify.Epsilon(1e-3)))
			s := must(plan.NewStream(t.Context(), &out, random(generator(1), c.n-1)))
			stuck := bytes.Repeat([]byte{level}, c.n)
			_, err := s.Write(slices.Concat(random(generator(2), 3*c.n), stuck, random(generator(3), c.n)))
			wantError(t, err, amplify.ErrImplausibleKey, "dead source")
			if s.Close() != err || out.Len() != 3+c.passes {
				t.Errorf("%+v gave %d blocks", c, out.Len())
			}
		}
	}
}

func TestStreamWritesWithoutBeingAsked(t *testing.T) {
	r, w := io.Pipe()
	plan := must(amplify.NewStreamPlan(1024, amplify.Leak(0), amplify.OutBits(512)))
	s := must(plan.NewStream(t.Context(), w, random(generator(1), 1023)))
	must(s.Write(random(generator(2), 1100)))
	must(io.ReadFull(r, make([]byte, 64)))

	broken := errors.New("broken")
	r.CloseWithError(broken)
	s.Write(random(generator(3), 1100))
	if err := s.Close(); err != broken {
		t.Errorf("got %v", err)
	}
}

func TestSeedsThatRunOut(t *testing.T) {
	var out bytes.Buffer
	plan := must(amplify.NewStreamPlan(1024, amplify.Leak(0), amplify.OutBits(512)))
	s := must(plan.NewFreshStream(t.Context(), &out, bytes.NewReader(random(generator(1), 2500))))
	s.Write(random(generator(2), 5*1024))
	wantError(t, s.Close(), amplify.ErrInvalid, "ran out after 2 blocks")
	if out.Len() != 128 {
		t.Errorf("%d bytes", out.Len())
	}
}

func TestAStreamRefusesASeedCutFromItsInput(t *testing.T) {
	plan := must(amplify.NewStreamPlan(1025, amplify.EntropyRate(0.7)))
	input := random(generator(1), 8*200_000)
	for _, c := range []struct{ seedAt, piece int }{{0, 1}, {0, 200_000}, {60_000, 1000}, {190_000, 200_000}} {
		seed := input[c.seedAt:][:128]
		for _, stream := range []*amplify.Stream{
			must(plan.NewStream(t.Context(), io.Discard, seed)),
			must(plan.NewFreshStream(t.Context(), io.Discard, io.MultiReader(bytes.NewReader(seed), generator(2)))),
		} {
			var err error
			for piece := range slices.Chunk(input, c.piece) {
				if _, err = stream.Write(piece); err != nil {
					break
				}
			}
			wantError(t, err, amplify.ErrInvalid, "holds bytes of the key")
			stream.Close()
		}
	}
}
