package amplify_test

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/privamp/privamp/amplify"
)

// converter returns an even number of 12-bit samples of Gaussian noise.
func converter(rng *rand.Rand, count int, sigma float64) (key []byte) {
	sample := func() int { return 1500 + int(math.Round(sigma*rng.NormFloat64())) }
	for range count / 2 {
		pair := sample()<<12 | sample()
		key = append(key, byte(pair>>16), byte(pair>>8), byte(pair))
	}
	return key
}

// run streams the input in pieces of up to so many bytes.
func run(t *testing.T, plan *amplify.Plan, input []byte, piece int, opts ...amplify.Option) ([]byte, error) {
	var out bytes.Buffer
	stream := must(plan.NewStream(t.Context(), &out, random(generator(1), plan.Budget().SeedBits), opts...))
	for part := range slices.Chunk(input, piece) {
		stream.Write(part) // Close repeats the error
	}
	err := stream.Close()
	return out.Bytes(), err
}

func TestStreamStopsWhenTheNoiseCollapses(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, blockBits := range []int{1024, 1201, 12_000, 400_008} {
		const good = 48 // blocks, which are whole pairs of samples
		input := slices.Concat(converter(rng, good*blockBits/12, 40), converter(rng, blockBits/6*2, 1))
		plan := must(amplify.NewStreamPlan(blockBits, amplify.EntropyRate(0.5), amplify.OutBits(64)))
		for _, piece := range []int{97, 1 << 30} {
			out, err := run(t, plan, input, piece, amplify.WithSamples(12, false))
			wantError(t, err, amplify.ErrImplausibleKey, "samples of block 49 lie too near")
			unchecked, _ := run(t, plan, input[:good*blockBits/8], piece)
			if len(out) != 8*good || !bytes.Equal(out, unchecked) {
				t.Errorf("blocks of %d: %d bytes came out", blockBits, len(out))
			}
		}
	}
}

// No block of 40 samples has 104 bits to lose, but a few have together.
func TestShortBlocksShareTheMargin(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	plan := must(amplify.NewStreamPlan(480, amplify.MinEntropy(200), amplify.OutBits(8)))
	input := slices.Concat(converter(rng, 40*5000, 13), converter(rng, 40*100, 1)) // which has 201 bits, and then 53
	out, err := run(t, plan, input, 1000, amplify.WithSamples(12, false))
	wantError(t, err, amplify.ErrImplausibleKey, "lie too near")
	if len(out) <= 5000 || len(out) > 5003 {
		t.Errorf("%d blocks passed", len(out))
	}
}

func TestKeyOfSamplesIsCheckedByBothParties(t *testing.T) {
	key, samples := converter(rand.New(rand.NewPCG(1, 2)), 50_000, 2), amplify.WithSamples(12, false)
	honest := must(amplify.NewPlan(8*len(key), amplify.EntropyRate(2.3/12)))
	extract(t, honest, key, samples)

	generous := must(amplify.NewPlan(8*len(key), amplify.EntropyRate(3.3/12)))
	_, seed := extract(t, generous, key)
	_, _, err := generous.Extract(t.Context(), key, samples)
	wantError(t, err, amplify.ErrImplausibleKey, "samples of the key lie too near")
	_, err = generous.Derive(t.Context(), key, seed, samples)
	wantError(t, err, amplify.ErrImplausibleKey, "samples of the key lie too near")

	_, _, err = honest.Extract(t.Context(), key, amplify.WithSamples(65, false))
	wantError(t, err, amplify.ErrInvalid, "from 1 to 64")
}

// Each byte is within 30 of the one before, so every bit of it is unbiased.
func TestWanderingSamplesAreNotUniform(t *testing.T) {
	rng, key := rand.New(rand.NewPCG(1, 2)), make([]byte, 8000)
	for i := 1; i < len(key); i++ {
		key[i] = key[i-1] + byte(rng.IntN(61)-30)
	}
	var warnings []amplify.Warning
	opts := []amplify.Option{amplify.WithSamples(8, false), collect(&warnings)}
	extract(t, must(amplify.NewPlan(8*len(key), amplify.Leak(4*len(key)))), key, opts...)
	_, err := run(t, must(amplify.NewStreamPlan(800, amplify.Leak(400))), key, 1000, opts...)
	if err != nil || len(warnings) != 2 || warnings[0].Kind != "not-uniform" || warnings[1].Kind != "not-uniform" {
		t.Errorf("got %v and the warnings %v", err, warnings)
	}
}

// A block of min-entropy k equals the one before with probability at most 2^-k.
func TestStreamStopsAtTheFirstUnlikelyRepeat(t *testing.T) {
	const fresh = 3000 // blocks, which fill more than a batch
	for _, c := range []struct{ blockBytes, k, passing int }{
		{128, 700, 0}, {16, 104, 0}, {16, 103, 1}, {9, 35, 2}, {9, 34, 3},
	} {
		input := random(generator(2), 8*c.blockBytes*fresh)
		input = append(input, bytes.Repeat(input[len(input)-c.blockBytes:], 5)...)
		plan := must(amplify.NewStreamPlan(8*c.blockBytes, amplify.MinEntropy(c.k),
			amplify.OutBits(8), amplify.Epsilon(0.25)))
		for _, piece := range []int{c.blockBytes, c.blockBytes + 1, 3*c.blockBytes - 1, 1 << 30} {
			out, err := run(t, plan, input, piece)
			wantError(t, err, amplify.ErrImplausibleKey, "equals the one before")
			if len(out) != fresh+c.passing {
				t.Errorf("%+v in pieces of %d: %d repeats passed", c, piece, len(out)-fresh)
			}
		}
	}
}

func TestHealthTests(t *testing.T) {
	plan := must(amplify.NewStreamPlan(800, amplify.EntropyRate(0.5), amplify.OutBits(8)))
	good := random(generator(2), 8*5000)
	withRun := func(at, length int) []byte {
		input := bytes.Clone(good)
		copy(input[at-1:], slices.Concat([]byte{0}, bytes.Repeat([]byte{0x5a}, length), []byte{0}))
		return input
	}
	all := must(run(t, plan, good, 100))
	for _, piece := range []int{1, 333, 1 << 30} {
		if out, err := run(t, plan, good, piece, amplify.WithHealthTests()); err != nil || !bytes.Equal(out, all) {
			t.Errorf("a good source gives %d bytes and %v", len(out), err)
		}
		// At 4 bits for each byte, the cutoff is 1 + 40/4.
		if _, err := run(t, plan, withRun(2995, 10), piece, amplify.WithHealthTests()); err != nil {
			t.Error(err)
		}
		for at, blocks := range map[int]int{2995: 30, 1013: 0, 1014: 10} {
			out, err := run(t, plan, withRun(at, 11), piece, amplify.WithHealthTests())
			wantError(t, err, amplify.ErrImplausibleKey, "11 samples in a row")
			if len(out) != blocks {
				t.Errorf("a run from %d lets %d blocks out, want %d", at, len(out), blocks)
			}
		}
		out, err := run(t, plan, good[:1023], piece, amplify.WithHealthTests())
		wantError(t, err, amplify.ErrInvalid, "ended after 1023")
		if len(out) > 0 {
			t.Error("output came before the start-up had passed")
		}
	}
}

// BenchmarkSampleChecks times a stream without them, and with each.
func BenchmarkSampleChecks(b *testing.B) {
	key := random(generator(2), 1<<21)
	for _, blockBits := range []int{1024, 12_000} {
		for _, width := range []int{0, 8, 12, 24, -8} {
			b.Run(fmt.Sprintf("%d/width=%d", blockBits, width), func(b *testing.B) {
				opts := []amplify.Option{amplify.WithThreads(1), amplify.WithSamples(max(width, 0), false)}
				if width < 0 {
					opts = append(opts, amplify.WithHealthTests())
				}
				plan := must(amplify.NewStreamPlan(blockBits, amplify.EntropyRate(0.7), amplify.OutBits(blockBits/2)))
				s := must(plan.NewStream(b.Context(), io.Discard, random(generator(1), blockBits-1), opts...))
				for b.Loop() {
					must(s.Write(key))
				}
				must(0, s.Close())
				b.ReportMetric(8*float64(len(key))*float64(b.N)/float64(b.Elapsed()), "Gbit/s")
			})
		}
	}
}

// Bytes are taken for samples if no width is known. A ramp has its bits evenly set.
func TestBytesThatLoseTheirNoiseAreRefused(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	noise := func(count int, sigma float64) (key []byte) {
		for range count {
			key = append(key, byte(int(math.Round(41+sigma*rng.NormFloat64()))))
		}
		return key
	}
	ramp := func(count int) []byte {
		key := noise(count, 8)
		for i := 1; i < count; i++ {
			key[i] += key[i-1]
		}
		return key
	}
	const good = 48 // blocks
	for blockBits, late := range map[int]int{1024: 17, 1001: 17, 32_768: 0} {
		input := slices.Concat(noise(good*blockBits/8, 100), ramp(40*blockBits/8))
		plan := must(amplify.NewStreamPlan(blockBits, amplify.EntropyRate(0.95), amplify.OutBits(8)))
		out, err := run(t, plan, input, 1000)
		wantError(t, err, amplify.ErrImplausibleKey, "lie too near")
		if len(out) < good || len(out) > good+late {
			t.Errorf("%d blocks of %d bits passed", len(out), blockBits)
		}
	}

	key := ramp(8000)
	_, _, err := must(amplify.NewPlan(8*len(key), amplify.EntropyRate(0.8))).Extract(t.Context(), key)
	wantError(t, err, amplify.ErrImplausibleKey, "lie too near their mean, or each other, to have 51200 bits of "+
		"min-entropy, as when")
}
