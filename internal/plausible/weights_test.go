package plausible

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestCodeBitsIsTheFormula(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		bits := 1 + rng.Int64N(1<<rng.IntN(37))
		var weights Weights
		want := 1.0 // the name
		for lane := range weights {
			n := (bits + 7 - int64(lane)) / 8
			w := []int64{0, n, n / 2, rng.Int64N(n + 1)}[rng.IntN(4)]
			if 0 < w && w < n {
				p := float64(w) / float64(n)
				want -= float64(n) * (p*math.Log2(p) + (1-p)*math.Log2(1-p))
			}
			want += math.Log2(float64(n + 1))
			weights[lane] = uint64(w)
		}
		test := NewTest(bits, 0, 0)
		if gap := test.entropy(&weights) - test.quickEntropy(&weights); gap < -1e-3 || gap > quickError*float64(bits) {
			t.Fatalf("%d bits with weights %v: the quick bound is %v lower", bits, weights, gap)
		}
		if got := test.entropy(&weights) - test.least; got < want || got > want+0.01 {
			t.Fatalf("%d bits with weights %v: %v, want %v", bits, weights, got, want)
		}
	}
}
