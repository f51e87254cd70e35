package amplify_test

import (
	"bytes"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/privamp/privamp/amplify"
)

func collect(warnings *[]amplify.Warning) amplify.Option {
	return amplify.WithWarnings(func(w amplify.Warning) { *warnings = append(*warnings, w) })
}

func flipped(key []byte, bits int) []byte {
	key = slices.Clone(key)
	for _, i := range rand.New(generator(9)).Perm(8 * len(key))[:bits] {
		key[i/8] ^= 1 << (i % 8)
	}
	return key
}

func TestOneDecoyHoldsOnlyUpToTheSumOfItsErrors(t *testing.T) {
	const n = 400_000
	counts := amplify.DecoyCounts{
		Intensities: []float64{0.5, 0.15}, Probabilities: []float64{0.7, 0.3},
		KeyDetections: []int64{354_400, 45_600}, KeyErrors: []int64{1500, 500},
		TestDetections: []int64{3_544_000, 456_000}, TestErrors: []int64{17_720, 2280},
	}
	plan := must(amplify.NewPlan(n, amplify.DecoyRun{Counts: counts}.Entropy(), amplify.ErrorRate(0.01)))

	// This is s1 of docs/reference/qkd-bounds.md, for u = 2·(M + δ(N)).
	delta := math.Sqrt(n / 2 * math.Log(15*0x1p64))
	tau0, tau1 := 0.7*math.Exp(-0.5)+0.3*math.Exp(-0.15), 0.35*math.Exp(-0.5)+0.045*math.Exp(-0.15)
	bright, dim := math.Exp(0.5)/0.7*(354_400+delta), math.Exp(0.15)/0.3*(45_600-delta)
	want := tau1 * 0.5 / (0.15 * 0.35) * (dim - 0.09*bright - 0.91*2*(2000+delta)/tau0)
	if got := plan.Budget().Decoy.SinglePhotons; math.Abs(got-want) > 1e-6 {
		t.Errorf("s1 is %v, want %v", got, want)
	}

	key := random(generator(1), n)
	pad, seed := extract(t, plan, key)
	if !bytes.Equal(must(plan.Derive(t.Context(), flipped(key, 2000), seed)), pad) {
		t.Error("the pads differ")
	}
	_, err := plan.Derive(t.Context(), flipped(key, 2001), seed)
	wantError(t, err, amplify.ErrTooManyErrors, "only for the 2000")
}

func TestTheCorrectedRateIsComparedWithThePhaseError(t *testing.T) {
	const n, r = 100_000, 10_000_000
	run := amplify.BB84Run{SampleBits: r, ErrorRate: 0.01, Quality: 1}
	plan := must(amplify.NewPlan(n, run.Entropy(), amplify.ErrorRate(0.03), amplify.Epsilon(0.4)))
	bound := int(n * (0.01 + math.Sqrt((1.0/n+1.0/r)*(1+1.0/r)*math.Log(4/0.4))))
	key := random(generator(1), n)
	_, seed := extract(t, plan, key)
	for wrong, want := range map[int]string{1000: "", bound: "hardly miss", bound + 1: "passes the bound"} {
		var warnings []amplify.Warning
		must(plan.Derive(t.Context(), flipped(key, wrong), seed, collect(&warnings)))
		if (len(warnings) > 0) != (want != "") || want != "" && !strings.Contains(warnings[0].String(), want) {
			t.Errorf("%d errors give %v", wrong, warnings)
		}
	}
}

func TestKnownCorrectionCountsInEveryModel(t *testing.T) {
	bb84 := func(leak int) amplify.Entropy { return amplify.BB84(leak, 1e5, 0.02, 1) }
	known := amplify.CorrectionBits(170_000)
	for name, pair := range map[string][2]amplify.Entropy{
		"left out": {bb84(0), bb84(170_000)}, "raised": {bb84(180_000), bb84(180_000)},
		"another model": {amplify.Leak(1000), amplify.Leak(171_000)},
	} {
		got, want := budget(1e6, pair[0], known), budget(1e6, pair[1])
		if got.MaxOutputBits != want.MaxOutputBits || got.Log2Epsilon != want.Log2Epsilon {
			t.Errorf("%s: %+v, want %+v", name, got, want)
		}
	}
	_, err := amplify.NewPlan(1e6, bb84(169_999), known)
	wantError(t, err, amplify.ErrInvalid, "has disclosed 170000")
}

// biasedBits returns bits of which a share are ones, and how many are.
func biasedBits(rng *rand.Rand, n int, share float64) (key []byte, ones float64) {
	key = make([]byte, n/8)
	for i := range n {
		if rng.Float64() < share {
			key[i/8] |= 1 << (i % 8)
			ones++
		}
	}
	return key, ones
}

func TestABiasedKeyIsNotUniform(t *testing.T) {
	rng := rand.New(generator(4))
	warned := 0
	for range 60 {
		n := 8 * int(math.Exp2(8+9*rng.Float64()))
		key, ones := biasedBits(rng, n, 0.5-min(0.14, 12*rng.Float64()/math.Sqrt(float64(n))))
		p := ones / float64(n)
		saving := float64(n)*(1+p*math.Log2(p)+(1-p)*math.Log2(1-p)) - math.Log2(float64(n+1)) - math.Log2(20*float64(n))

		var warnings []amplify.Warning
		for _, entropy := range []amplify.Entropy{amplify.MinEntropy(n * 3 / 4), amplify.Leak(n / 4)} {
			_, _, err := must(amplify.NewPlan(n, entropy)).Extract(t.Context(), key, collect(&warnings))
			must(0, err)
		}
		if len(warnings) > 1 || (len(warnings) == 1) != (saving > 64) {
			t.Fatalf("%d bits, of which a code saves %.1f, give %v", n, saving, warnings)
		}
		for _, w := range warnings {
			warned++
			form := regexp.MustCompile(`saves (\d+) bits of it, since .*% of its bits are ones`)
			said := form.FindStringSubmatch(w.String())
			if w.Kind != "not-uniform" || said == nil || said[1] != strconv.Itoa(int(saving)) {
				t.Errorf("a code saves %.1f bits, and the warning is: %v", saving, w)
			}
		}
	}
	if warned < 10 || warned > 50 {
		t.Errorf("%d of 60 keys get a warning, so one outcome is hardly tested", warned)
	}
}

func TestARepeatIsNotUniformAtAnyLeak(t *testing.T) {
	key := random(generator(1), 800_000)
	copy(key[99_000:], key[98_000:99_000])
	var warnings []amplify.Warning
	_, _, err := must(amplify.NewPlan(800_000, amplify.Leak(600_000))).Extract(t.Context(), key, collect(&warnings))
	if err != nil || len(warnings) != 1 || strings.Contains(warnings[0].String(), "ones") {
		t.Errorf("%v, %v", warnings, err)
	}
}

// No single block shows this bias.
func TestABiasedStreamIsNotUniform(t *testing.T) {
	plan := must(amplify.NewStreamPlan(1024, amplify.Leak(500)))
	seed := must(amplify.ModifiedToeplitz.DrawSeed(1024, plan.Budget().OutputBits))
	for share, want := range map[float64]int{0.5: 0, 0.47: 1} {
		var warnings []amplify.Warning
		stream := must(plan.NewStream(t.Context(), io.Discard, seed, collect(&warnings)))
		input, _ := biasedBits(rand.New(generator(5)), 100*1024, share)
		_, err := stream.Write(input)
		if err := errors.Join(err, stream.Close()); err != nil || len(warnings) != want {
			t.Errorf("%v ones give %v, %v", share, warnings, err)
		}
	}
}
