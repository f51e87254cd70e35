package plausible

import (
	"bytes"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/privamp/privamp/internal/engine/kernel"
)

// packed returns samples as a string of bits, with room for the slack.
func packed(samples []int64, s Samples) []byte {
	out := make([]byte, (len(samples)*s.Width+7)/8, len(samples)*s.Width/8+1+Slack)
	for i, x := range samples {
		for bit := range s.Width {
			from, at := s.Width-1-bit, i*s.Width+bit
			if s.LSBFirst {
				from = bit
			}
			out[at/8] |= byte(x>>from&1) << (7 - at%8)
		}
	}
	return out
}

// noise returns Gaussian samples about a mean, with a correlation between neighbours.
func noise(rng *rand.Rand, count int, mean int64, sigma, correlation float64) (samples []int64) {
	x := sigma * rng.NormFloat64()
	for range count {
		x = correlation*x + sigma*math.Sqrt(1-correlation*correlation)*rng.NormFloat64()
		samples = append(samples, mean+int64(math.Round(x)))
	}
	return samples
}

func TestBoundOnListsHoldsAndIsClose(t *testing.T) {
	const most = 60
	lists := [most + 1]float64{1} // of the length so far, by their sum
	for n := 1.0; n <= 40; n++ {
		var longer [most + 1]float64
		for sum, count := range lists {
			for r := sum - most; r <= most-sum; r++ {
				longer[sum+max(r, -r)] += count
			}
		}
		lists = longer
		for sum, count := range lists {
			excess := log2Lists(n, float64(sum)) - math.Log2(count)
			if excess < 0 || excess > 2+math.Log2(float64(1+sum)) {
				t.Fatalf("%v lists of %v have the sum %d, and the bound is %.2f bits more", count, n, sum, excess)
			}
		}
	}
}

// Fewer than 2^(c-3) strings may have a codeword of this kind that is shorter than c bits.
func TestFewSamplesAreRefused(t *testing.T) {
	const bits = 18
	for _, s := range []Samples{{1, false}, {2, false}, {3, true}} {
		refused := 0
		test := NewSampleTest(kernel.Default(), s, bits, bits, 0)
		block := make([]byte, 3, 3+Slack)
		for x := range 1 << bits {
			block[0], block[1], block[2] = byte(x>>10), byte(x>>2), byte(x<<6)
			test.hasCentre = false
			if test.Next(block) > 0 {
				refused++
			}
		}
		if refused > 1<<(bits-samplesNameBits) || refused == 0 && s.Width > 1 {
			t.Errorf("%+v: %d strings are refused", s, refused)
		}
	}
}

// The lengths are those of a code that was worked out separately, for blocks of 1000 samples of 12 bits.
func TestLengthsOfKnownSources(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	counter, uniform := make([]int64, 1000), make([]int64, 1000)
	for i := range counter {
		counter[i], uniform[i] = int64(7*i), rng.Int64()
	}
	for name, c := range map[string]struct {
		samples []int64
		want    float64
	}{
		"noise":     {noise(rng, 1000, 2048, 40, 0.9), 6.3},
		"collapsed": {noise(rng, 1000, 2048, 1, 0.9), 1.4},
		"counter":   {counter, 0.05},
		"uniform":   {uniform, 12},
	} {
		s := Samples{Width: 12}
		saving := NewSampleTest(kernel.Default(), s, 12_000, 12_000, Margin).Next(packed(c.samples, s))
		if got := 12 - saving/1000; math.Abs(got-c.want) > 0.15 {
			t.Errorf("%s takes %.2f bits for each sample, want %v", name, got, c.want)
		}
	}
}

// Gaussian noise has log2(σ·√(2π)) bits of min-entropy, and the code writes it in less than one more.
func TestEveryShapeOfSamples(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for round := range 120 {
		s := Samples{Width: 7 + rng.IntN(42), LSBFirst: rng.IntN(2) == 0}
		tier := kernel.Available()[round%len(kernel.Available())]
		bits := s.Width * int(1000*math.Pow(40, rng.Float64()))
		bits += rng.IntN(2) * rng.IntN(s.Width)
		const blocks, sigma = 4, 6
		all := packed(noise(rng, blocks*bits/s.Width+2, rng.Int64(), sigma, 0), s)
		entropy := math.Log2(sigma*math.Sqrt(2*math.Pi)) * float64(bits/s.Width)
		honest := NewSampleTest(tier, s, bits, int(entropy), Margin)
		generous := NewSampleTest(tier, s, bits, int(entropy)+5*bits/s.Width/4, Margin)
		whole := NewSampleTest(tier, s, bits, bits, Margin)
		for i := range blocks {
			block := make([]byte, (bits+7)/8, bits/8+1+Slack)
			tier.CopyShifted(block, all[i*bits/8:], i*bits%8)
			saving := generous.Next(block)
			if honest.Next(block) != 0 || saving == 0 {
				t.Fatalf("%+v, block %d of %d bits in %v: the verdict is wrong", s, i, bits, tier)
			}
			if i > 0 {
				continue
			}
			if read, err := whole.Saving(t.Context(), bytes.NewReader(block)); err != nil || read != saving {
				t.Fatalf("%+v: read from a file, it saves %v and not %v: %v", s, read, saving, err)
			}
		}
	}
}
