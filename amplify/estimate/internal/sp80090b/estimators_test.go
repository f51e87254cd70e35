package sp80090b

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// sources give symbol i from a fresh random one and from those before it.
var sources = map[string]func(r *rand.Rand, s []byte, i int) byte{
	"uniform":  func(_ *rand.Rand, s []byte, i int) byte { return s[i] },
	"biased":   func(r *rand.Rand, s []byte, i int) byte { return s[i] * byte(oneIf(r.IntN(4) == 0)) },
	"sticky":   func(r *rand.Rand, s []byte, i int) byte { return s[max(0, i-min(1, r.IntN(8)))] },
	"periodic": func(_ *rand.Rand, s []byte, i int) byte { return s[i%7] },
	"echoing":  func(r *rand.Rand, s []byte, i int) byte { return s[max(0, i-20*min(1, r.IntN(30)))] },
	"doubled":  func(_ *rand.Rand, s []byte, i int) byte { return s[i%(len(s)/2)] },
	"dying":    func(_ *rand.Rand, s []byte, i int) byte { return s[i] * byte(oneIf(i < len(s)*9/10)) },
}

func generate(source string, n, alphabet int) *Sequence {
	random := rand.New(rand.NewPCG(uint64(n), uint64(alphabet)))
	values := uniform(random, n, alphabet)
	for i := range values {
		values[i] = sources[source](random, values, i)
	}
	return NewSequence(values)
}

// eachSequence runs a test on every source and alphabet, at some lengths.
func eachSequence(t *testing.T, lengths []int, test func(t *testing.T, s *Sequence)) {
	if testing.Short() {
		lengths = lengths[:min(2, len(lengths))]
	}
	for source := range sources {
		for _, alphabet := range []int{1, 2, 3, 17, 256} {
			for _, n := range lengths {
				t.Run(fmt.Sprintf("%s/%d of %d", source, n, alphabet), func(t *testing.T) {
					test(t, generate(source, n, alphabet))
				})
			}
		}
	}
}

func expect(t *testing.T, name string, got, want float64) {
	t.Helper()
	if math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > 1e-9 {
		t.Errorf("%s is %v, want %v", name, got, want)
	}
}

func expectOutcomes(t *testing.T, name string, got float64, s *Sequence, outcomes []bool, unpredicted int) {
	t.Helper()
	want := tallyOf(outcomes)
	expect(t, name, got, want.estimate(s.Len()-unpredicted, s.alphabet))
}

// checkLZ78Y compares every step, since a few wrong ones need not move the estimate.
func checkLZ78Y(t *testing.T, s *Sequence) {
	want := slowLZ78Y(s.symbols)
	expectOutcomes(t, "LZ78Y", s.LZ78Y(t.Context()), s, want, 17)
	d := newDictionary(s)
	for step, hit := range want {
		if d.learn(16+step) != oneIf(hit) {
			t.Fatalf("whether LZ78Y predicts symbol %d should be %v", 16+step, hit)
		}
	}
}

func TestPredictorsMatchTheirDefinitions(t *testing.T) {
	eachSequence(t, []int{33, 700, 63, 64, 65, 96, 128, 129, 200, 2048}, func(t *testing.T, s *Sequence) {
		expectOutcomes(t, "Lag", s.Lag(t.Context()), s, slowLag(s.symbols), 1)
		expectOutcomes(t, "MultiMMC", s.MultiMMC(t.Context()), s, slowMultiMMC(s.symbols), 2)
		checkLZ78Y(t, s)
	})
}

func TestMultiMCWMatchesItsDefinition(t *testing.T) {
	eachSequence(t, []int{4096, 5001}, func(t *testing.T, s *Sequence) {
		expectOutcomes(t, "MultiMCW", s.MultiMCW(t.Context()), s, slowMultiMCW(s.symbols), 63)
	})
}

func TestPredictorsWhoseTablesFill(t *testing.T) {
	if testing.Short() {
		t.Skip("the definitions are slow")
	}
	// Each repeats its start after the table has filled, so that every entry that got in earns hits.
	for _, alphabet := range []int{2, 5, 256} {
		s := generate("doubled", 24_000, alphabet)
		checkLZ78Y(t, s)
	}
	s := generate("doubled", 204_000, 256)
	expectOutcomes(t, "MultiMMC", s.MultiMMC(t.Context()), s, slowMultiMMC(s.symbols), 2)
}

// The dictionary fills among the contexts that end in a new symbol, so it gets only the longer of them.
func TestLZ78YWithOnlyLongContextsOfASymbol(t *testing.T) {
	start := uniform(rand.New(rand.NewPCG(3, 4)), 6000, 200)
	contexts := map[string]bool{}
	end := 16
	for ; len(contexts)+16 <= 65536; end++ {
		for length := 1; length <= 16; length++ {
			contexts[string(start[end-length:end])] = true
		}
	}
	values := append(start[:end-1], 255, 7)
	episode := slices.Concat(values[len(values)-17:], []byte{255, 9, 255, 9})
	s := NewSequence(append(values, bytes.Repeat(episode, 100)...))
	checkLZ78Y(t, s)
}

func TestCountingEstimatorsMatchTheirDefinitions(t *testing.T) {
	eachSequence(t, []int{33, 300, 34, 35, 36, 64, 129}, func(t *testing.T, s *Sequence) {
		tTuple, lrs := s.Tuples(t.Context())
		wantTTuple, wantLRS := slowTuples(s.symbols)
		expect(t, "t-tuple", tTuple, wantTTuple)
		expect(t, "LRS", lrs, wantLRS)
		if s.IsBinary() {
			expect(t, "Collision", s.Collision(), slowCollision(s.symbols))
			expect(t, "Markov", s.Markov(), slowMarkov(s.symbols))
		}
	})
}

func TestBothWaysOfSortingSuffixes(t *testing.T) {
	outcomes := map[bool]int{}
	eachSequence(t, []int{32, 3000, 33, 57, 500}, func(t *testing.T, s *Sequence) {
		want := make([]int32, s.Len())
		for i := range want {
			want[i] = int32(i)
		}
		slices.SortFunc(want, func(a, b int32) int { return bytes.Compare(s.symbols[a:], s.symbols[b:]) })
		got := make([]int32, s.Len())
		finished := sortByRadix(t.Context(), pack(s.symbols, len(s.planes)), got)
		outcomes[finished]++
		if finished && !slices.Equal(got, want) {
			t.Error("the order by radix is wrong")
		}
		sortByInduction(t.Context(), s.symbols, s.alphabet, got)
		if !slices.Equal(got, want) {
			t.Error("the order by induction is wrong")
		}
	})
	if len(outcomes) != 2 {
		t.Errorf("the radix sort should both finish and give up: %v", outcomes)
	}
}

func TestRegroupedSumOfCompression(t *testing.T) {
	for _, blocks := range []int{1001, 1002, 1050} {
		for _, y := range []float64{1e-9, 1e-3, 1.0 / 64, 0.5, 0.999} {
			m := maurer{blocks: blocks}
			expect(t, fmt.Sprintf("G(%v) of %d blocks", y, blocks), m.g(y), slowG(y, blocks))
		}
	}
}

func TestProbabilityOfNoRun(t *testing.T) {
	for _, c := range []struct {
		p   float64
		run int
	}{{0.01, 3}, {0.5, 15}, {0.9, 90}} {
		expect(t, fmt.Sprint(c), math.Exp(logNoRun(c.p, c.run, 2000)), slowNoRun(c.p, c.run, 2000))
	}
}

func TestShortSequencesAreSkipped(t *testing.T) {
	for _, c := range []struct {
		estimator func(*Sequence, context.Context) float64
		least     int
	}{{(*Sequence).MultiMCW, 4096}, {(*Sequence).Compression, 6006}} {
		for _, n := range []int{c.least - 1, c.least} {
			if got := c.estimator(generate("uniform", n, 2), t.Context()); math.IsNaN(got) != (n < c.least) {
				t.Errorf("%d bits give %v, where %d are needed", n, got, c.least)
			}
		}
	}
}
