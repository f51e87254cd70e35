package amplify_test

import (
	"errors"
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/privamp/privamp/amplify"
)

func budget(n int, e amplify.Entropy, opts ...amplify.PlanOption) amplify.Budget {
	return must(amplify.NewPlan(n, e, opts...)).Budget()
}

func TestWorkedBudgets(t *testing.T) {
	b := budget(2000, amplify.Leak(200))
	if b.MaxOutputBits != 1610 || b.OutputBits != 1608 || b.Log2Epsilon != -65 || b.SeedBits != 1999 {
		t.Errorf("%+v", b)
	}
	b = budget(2000, amplify.Leak(200), amplify.ConfirmBits(0), amplify.OutBits(1000))
	if b.Log2Epsilon != -401 || math.Abs(b.Log2Information+799.47) > 0.005 {
		t.Errorf("%+v", b)
	}
	_, err := amplify.NewPlan(2000, amplify.Leak(1900))
	wantError(t, err, amplify.ErrNotEnoughEntropy,
		"2000 bits, less 1900 leaked and 64 for key confirmation, leave 36, "+
			"and a distance of 2^-64 needs 134 for a one-byte pad: 98 bits are missing")
	_, err = amplify.NewPlan(2000, amplify.Leak(200), amplify.OutBits(1616))
	if e, ok := errors.AsType[*amplify.BudgetError](err); !ok || e.MissingBits != 6 {
		t.Errorf("got %v", err)
	}
}

func TestLongestOutput(t *testing.T) {
	for name, c := range map[string]struct {
		got  amplify.Budget
		want int
	}{
		"a rate is its decimal": {budget(1000, amplify.EntropyRate(0.7)), 700 - 64 - 126},
		"a rate rounds down":    {budget(1001, amplify.EntropyRate(0.7)), 700 - 64 - 126},
		"just under a power of two": {
			budget(2000, amplify.Leak(200), amplify.Epsilon(math.Nextafter(0x1p-64, 0))), 1609,
		},
		"far below a float64": {
			budget(2e6, amplify.MinEntropy(2e6), amplify.Log2Epsilon(-800_000)), 400_002 - 64,
		},
		"smoothing that takes half":    {budget(2000, amplify.Leak(200), amplify.Smoothing(0x1p-66)), 1608},
		"smoothing that takes a trace": {budget(2000, amplify.Leak(200), amplify.Log2Smoothing(-5000)), 1609},
		"no smoothing":                 {budget(2000, amplify.Leak(200), amplify.Smoothing(0)), 1610},
		"an earlier extraction":        {budget(2000, amplify.Leak(200), amplify.SpentBits(1064)), 546},
	} {
		if c.got.MaxOutputBits != c.want {
			t.Errorf("%s: %d bits, want %d", name, c.got.MaxOutputBits, c.want)
		}
	}
}

// In exact arithmetic, m bits are allowed if ½·2^((m-k)/2) + 2δ ≤ ε.
func TestBudgetIsSafeAndTight(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		epsilon := math.Exp2(-rapid.Float64Range(1.01, 300).Draw(t, "-log2 ε"))
		delta := epsilon * rapid.Float64Range(0, 0.499).Draw(t, "δ/ε")
		k := rapid.IntRange(700, 5000).Draw(t, "k")
		b := budget(5000, amplify.MinEntropy(k),
			amplify.ConfirmBits(0), amplify.Epsilon(epsilon), amplify.Smoothing(delta))
		allowed := func(m int, epsilon float64) bool {
			room := new(big.Rat).Sub(new(big.Rat).SetFloat64(epsilon), new(big.Rat).SetFloat64(2*delta))
			scale := new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), uint(k-m+2)))
			return room.Sign() > 0 && scale.Mul(scale, room).Mul(scale, room).Cmp(big.NewRat(1, 1)) >= 0
		}
		if !allowed(b.MaxOutputBits, epsilon) || allowed(b.MaxOutputBits+1, epsilon*(1-1e-9)) ||
			!allowed(b.OutputBits, math.Exp2(b.Log2Epsilon)*(1+1e-15)) {
			t.Fatalf("%+v", b)
		}
	})
}

// A key that is known with probability δ, and otherwise uniform, has full smooth min-entropy. The
// adversary then expects δ·m bits of information, which is far more than 2^(m-k)/ln 2.
func TestInformationCountsSmoothing(t *testing.T) {
	b := budget(2000, amplify.Leak(0), amplify.Smoothing(0x1p-70), amplify.OutBits(1024))
	if b.Log2Information < -70+10 || b.Log2Information > -58 {
		t.Errorf("%+v", b)
	}
}

func TestPlanRefuses(t *testing.T) {
	leak := amplify.Leak(200)
	for _, c := range []struct {
		words   string
		entropy amplify.Entropy
		option  amplify.PlanOption
	}{
		{"no entropy is stated", amplify.Entropy{}, amplify.SpentBits(0)},
		{"leak is -1", amplify.Leak(-1), amplify.SpentBits(0)},
		{"leak is 2001", amplify.Leak(2001), amplify.SpentBits(0)},
		{"min-entropy is 2001", amplify.MinEntropy(2001), amplify.SpentBits(0)},
		{"rate is NaN", amplify.EntropyRate(math.NaN()), amplify.SpentBits(0)},
		{"below 1/2", leak, amplify.Epsilon(0.5)},
		{"below 1/2", leak, amplify.Epsilon(0)},
		{"below 1/2", leak, amplify.Epsilon(-0.25)},
		{"below 1/2", leak, amplify.Epsilon(math.NaN())},
		{"smaller than any key", leak, amplify.Log2Epsilon(-1e300)},
		{"below ε/2", leak, amplify.Smoothing(0x1p-65)},
		{"below ε/2", leak, amplify.Smoothing(-1)},
		{"below ε/2", leak, amplify.Smoothing(math.Inf(1))},
		{"tag has 129 bits", leak, amplify.ConfirmBits(129)},
		{"-1 bits are spent", leak, amplify.SpentBits(-1)},
		{"output has 0 bits", leak, amplify.OutBits(0)},
		{"no family", leak, amplify.UseFamily(99)},
	} {
		_, err := amplify.NewPlan(2000, c.entropy, c.option)
		wantError(t, err, amplify.ErrInvalid, c.words)
	}
}

// The lengths are the formula's, in decimal arithmetic of 60 digits.
func TestBB84(t *testing.T) {
	for _, c := range []struct {
		n, sample, leak, tag        int
		errorRate, quality, epsilon float64
		want                        int
	}{
		{1000000, 100000, 170000, 64, 0.02, 1, 5.421010862427522e-20, 576469},
		{10000, 5000, 1000, 32, 0.01, 0.95, 1e-10, 3852},
		{100000000, 1000000, 33000000, 0, 0.05, 1, 1e-10, 36287248},
	} {
		entropy := amplify.BB84(c.leak, c.sample, c.errorRate, c.quality)
		b := budget(c.n, entropy, amplify.ConfirmBits(c.tag), amplify.Epsilon(c.epsilon), amplify.OutBits(8))
		if b.MaxOutputBits != c.want || math.Abs(b.Log2Epsilon-math.Log2(c.epsilon)) > 1e-9 {
			t.Errorf("%+v gave %+v", c, b)
		}
	}
	// Past ½, the binary entropy would fall again.
	_, err := amplify.NewPlan(1e6, amplify.BB84(0, 1e6, 0.97, 1))
	wantError(t, err, amplify.ErrNotEnoughEntropy, "missing")
	_, err = amplify.NewPlan(1e6, amplify.BB84(0, 0, 0.01, 1))
	wantError(t, err, amplify.ErrInvalid, "sample")
	_, err = amplify.NewPlan(1e6, amplify.BB84(0, 1e6, 0.01, 1), amplify.Smoothing(1e-30))
	wantError(t, err, amplify.ErrInvalid, "smoothing")
}

// In each case ε - 2δ is a trace below 2^-64.5 or 2^-65, and that trace costs a whole bit.
func TestSmoothingJustOverHalfCostsABit(t *testing.T) {
	const k = 2000
	for _, c := range []struct {
		log2Epsilon, log2Delta float64
		want                   int
	}{
		{-63.5, -65.5, k - 127},
		{math.Nextafter(-63.5, -100), -65.5, k - 128},
		{-64, -66, k - 128},
		{-64, math.Nextafter(-66, 0), k - 129},
	} {
		plan, err := amplify.NewPlan(k, amplify.Leak(0), amplify.ConfirmBits(0),
			amplify.Log2Epsilon(c.log2Epsilon), amplify.Log2Smoothing(c.log2Delta))
		if err != nil {
			t.Fatal(err)
		}
		if got := plan.Budget().MaxOutputBits; got != c.want {
			t.Errorf("%+v allows %d bits", c, got)
		}
	}
}
