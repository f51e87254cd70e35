// Randomness makes a randomised algorithm err less often, with few random bits or none.
//
//	go run ./examples/randomness [-seed N] [MATRIX]
//
// The algorithm errs on one side only, and is given as a matrix of 0 and 1: a row for each input that it
// should accept, a column for each of the 2^r outcomes of its r coins, and a 1 where it does accept.
// At least half of each row is 1. Repeated runs miss only if they all land on a 0.
package main

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"io"
	"math"
	"math/bits"
	"math/rand/v2"
	"os"
	"slices"

	"github.com/privamp/privamp/examples/internal/lines"
	"github.com/privamp/privamp/field/universal"
	"github.com/privamp/privamp/gf2"
)

func main() {
	seed := flag.Uint64("seed", 1, "the seed of the random choices")
	flag.Parse()
	if flag.NArg() > 1 {
		fmt.Fprintln(os.Stderr, "usage: randomness [-seed N] [FILE]")
		os.Exit(2)
	}
	if err := run(os.Stdout, flag.Arg(0), seeded(*seed)); err != nil {
		fmt.Fprintln(os.Stderr, "randomness:", err)
		os.Exit(1)
	}
}

func seeded(seed uint64) *rand.ChaCha8 { return rand.NewChaCha8(sha256.Sum256(fmt.Append(nil, seed))) }

const (
	depth  = 4 // of Nisan's generator, which gives 2^depth runs
	trials = 20_000
)

// A result is how often something failed, and the bound on the probability that it does.
type result struct {
	what            string
	measured, bound float64
}

func checkRow(row gf2.Vector) error {
	if n := row.Len(); n < 2 || n&(n-1) != 0 {
		return fmt.Errorf("the row has %d entries, but r coins need 2^r, for some r ≥ 1", n)
	}
	if row.Weight() < row.Len()/2 {
		return fmt.Errorf("only %d of %d entries are 1, and at least half must be", row.Weight(), row.Len())
	}
	return nil
}

// builtIn has all 256 inputs of one byte, each accepted for a random half of the outcomes of 14 coins.
func builtIn(random *rand.Rand) gf2.Matrix {
	m := gf2.NewMatrix(256, 1<<14)
	for i := range m.Rows() {
		for _, j := range random.Perm(m.Cols())[:m.Cols()/2] {
			m.SetBit(i, j, 1)
		}
	}
	return m
}

// A sampler draws hashes on r bits, and keeps the first error.
type sampler struct {
	random *rand.ChaCha8
	r      int
	err    error
}

func (s *sampler) coins() int { return int(s.random.Uint64() >> (64 - s.r)) }

func (s *sampler) hash() func(x int) int {
	h, err := universal.DrawBinary(s.random, s.r, s.r)
	if s.err == nil {
		s.err = err
	}
	return func(x int) int {
		y, _ := h.Hash(uint64(x)) // x has r bits
		return int(y)
	}
}

// twoPoint is Chor and Goldreich's sampler: a·i + b for i < t, from 2r random bits.
func (s *sampler) twoPoint(t int) (points []int) {
	h := s.hash()
	for i := range t {
		points = append(points, h(i))
	}
	return points
}

// nisan is G_k(x) = G_{k-1}(x), G_{k-1}(h_k(x)) with G_0(x) = x, from (2·depth + 1)·r random bits.
func (s *sampler) nisan() []int {
	points := []int{s.coins()}
	for range depth {
		h := s.hash()
		var next []int
		for _, x := range points {
			next = append(next, x, h(x))
		}
		points = next
	}
	return points
}

// mixingBound is the hash mixing lemma: for a set A of density at most q among n strings, the share of x
// with both x and h(x) in A is ε or more from the squared density for at most q²/(n·ε²) of all h.
func mixingBound(q, n, epsilon float64) float64 { return q * q / (n * epsilon * epsilon) }

// nisanBound applies the lemma at each level to the set of x for which every run misses. Its density
// goes from q to at most q² + ε, unless that level's hash mixes badly. Any ε gives a bound.
func nisanBound(q, n float64) float64 {
	best := q // the first run alone
	for epsilon := 0.5; epsilon > 1e-6; epsilon *= 0.9 {
		density, badHash := q, 0.0
		for range depth {
			badHash += mixingBound(density, n, epsilon)
			density = density*density + epsilon
		}
		best = min(best, density+badHash)
	}
	return best
}

func rate(count int, event func() bool) float64 {
	times := 0
	for range count {
		if event() {
			times++
		}
	}
	return float64(times) / float64(count)
}

// measure tries each method. It also returns coins that work for every input.
func measure(random *rand.ChaCha8, m gf2.Matrix) (results []result, advice []int, err error) {
	s := sampler{random: random, r: bits.Len(uint(m.Cols() - 1))}
	rows := make([]gf2.Vector, m.Rows())
	for i := range rows {
		rows[i] = m.Row(i)
	}
	hardest := slices.MinFunc(rows, func(a, b gf2.Vector) int { return a.Weight() - b.Weight() })
	n := float64(m.Cols())
	q := 1 - float64(hardest.Weight())/n
	misses := func(row gf2.Vector, points []int) bool {
		return !slices.ContainsFunc(points, func(x int) bool { return row.Bit(x) == 1 })
	}

	// The runs are pairwise independent, so Chebyshev's inequality bounds a miss by q/((1-q)·t).
	t := min(1<<depth, m.Cols())
	results = append(results, result{
		what:     fmt.Sprintf("two-point: %d runs from %d bits all miss", t, 2*s.r),
		measured: rate(trials, func() bool { return misses(hardest, s.twoPoint(t)) }),
		bound:    q / (1 - q) / float64(t),
	})

	epsilon := 1 / math.Sqrt(n)
	mixesBadly := func() bool {
		h := s.hash()
		both := 0
		for x := range m.Cols() {
			both += int(1 - (hardest.Bit(x) | hardest.Bit(h(x))))
		}
		return math.Abs(float64(both)/n-q*q) >= epsilon
	}
	results = append(results, result{
		what:     fmt.Sprintf("mixing: a hash is off by %.4f or more", epsilon),
		measured: rate(200, mixesBadly),
		bound:    mixingBound(q, n, epsilon),
	})

	results = append(results, result{
		what:     fmt.Sprintf("Nisan: %d runs from %d bits all miss", 1<<depth, (2*depth+1)*s.r),
		measured: rate(trials, func() bool { return misses(hardest, s.nisan()) }),
		bound:    nisanBound(q, n),
	})

	// Adleman: k independent runs miss some input with probability at most inputs·q^k. Once that is
	// below 1, some choice of coins is good for all inputs at once.
	k, union := 1, float64(len(rows))*q
	for ; union > 0.5; k++ {
		union *= q
	}
	bad := rate(trials/10, func() bool {
		points := make([]int, k)
		for i := range points {
			points[i] = s.coins()
		}
		if slices.ContainsFunc(rows, func(row gf2.Vector) bool { return misses(row, points) }) {
			return true
		}
		advice = points
		return false
	})
	results = append(results, result{
		what:     fmt.Sprintf("Adleman: advice for %d runs misses some input", k),
		measured: bad,
		bound:    union,
	})
	return results, advice, s.err
}

func run(w io.Writer, path string, random *rand.ChaCha8) error {
	var m gf2.Matrix
	if path == "" {
		m = builtIn(rand.New(random))
	} else {
		matrices, err := lines.Matrices(path, checkRow)
		if err != nil {
			return err
		}
		if len(matrices) != 1 {
			return fmt.Errorf("%s has %d matrices between blank lines, and needs one", path, len(matrices))
		}
		m = matrices[0]
	}
	results, advice, err := measure(random, m)
	if err != nil {
		return err
	}
	fmt.Fprintf(w, "%d inputs, %d outcomes of the coins; the first three rates are for the hardest input\n",
		m.Rows(), m.Cols())
	for _, r := range results {
		fmt.Fprintf(w, "%-46s %.5f; promised: probability at most %.5f\n", r.what, r.measured, r.bound)
	}
	fmt.Fprintf(w, "advice that works for every input: %v\n", advice)
	return nil
}
