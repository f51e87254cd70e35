// Freivalds checks a product of matrices over GF(2) in quadratic time, and finds a wrong entry.
//
//	go run ./examples/freivalds [-seed N] [MATRICES]
//
// MATRICES holds A, B and C as rows of 0 and 1, with blank lines between them. If A·B = C mod 2, every
// check passes, and the program spoils one entry itself. A false product is caught in k rounds with
// probability at least 1 - 2^-k, and exactly that if just one entry is wrong.
package main

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"

	"github.com/privamp/privamp/examples/internal/lines"
	"github.com/privamp/privamp/gf2"
)

func main() {
	seed := flag.Uint64("seed", 1, "the seed of the random choices")
	flag.Parse()
	if flag.NArg() > 1 {
		fmt.Fprintln(os.Stderr, "usage: freivalds [-seed N] [FILE]")
		os.Exit(2)
	}
	if err := run(os.Stdout, flag.Arg(0), seeded(*seed)); err != nil {
		fmt.Fprintln(os.Stderr, "freivalds:", err)
		os.Exit(1)
	}
}

func seeded(seed uint64) *rand.ChaCha8 { return rand.NewChaCha8(sha256.Sum256(fmt.Append(nil, seed))) }

const trials = 2000

// A claim says that a·b = c.
type claim struct{ a, b, c gf2.Matrix }

func load(path string, random io.Reader) (claim, error) {
	if path == "" {
		a, errA := gf2.RandomMatrix(random, 256, 256)
		b, errB := gf2.RandomMatrix(random, 256, 256)
		c, errC := a.Mul(b)
		return claim{a, b, c}, cmp.Or(errA, errB, errC)
	}
	m, err := lines.Matrices(path, nil)
	if err != nil {
		return claim{}, err
	}
	if len(m) != 3 {
		return claim{}, fmt.Errorf("%s has %d matrices between blank lines, and needs three: A, B and C", path, len(m))
	}
	a, b, c := m[0], m[1], m[2]
	if a.Cols() != b.Rows() || c.Rows() != a.Rows() || c.Cols() != b.Cols() {
		return claim{}, fmt.Errorf("%s: %d×%d times %d×%d cannot be %d×%d",
			path, a.Rows(), a.Cols(), b.Rows(), b.Cols(), c.Rows(), c.Cols())
	}
	return claim{a, b, c}, nil
}

// catchRate returns the fraction of checks, each with the given number of rounds, that reject the claim.
func (p claim) catchRate(random io.Reader, rounds int) (float64, error) {
	caught := 0
	for range trials {
		ok, err := gf2.CheckProduct(random, p.a, p.b, p.c, rounds)
		if err != nil {
			return 0, err
		}
		if !ok {
			caught++
		}
	}
	return float64(caught) / trials, nil
}

// locate finds a wrong entry of a false claim, still in quadratic time: A·(B·x) and C·x differ
// only in wrong rows, and one row of A·B is cheap to work out.
func (p claim) locate(random io.Reader) (row, col int, err error) {
	for range 64 {
		x, err1 := gf2.RandomVector(random, p.b.Cols())
		bx, err2 := p.b.MulVector(x)
		abx, err3 := p.a.MulVector(bx)
		cx, err4 := p.c.MulVector(x)
		if err := cmp.Or(err1, err2, err3, err4); err != nil {
			return 0, 0, err
		}
		row = firstDifference(abx, cx)
		if row >= 0 {
			right, err := p.b.Transpose().MulVector(p.a.Row(row))
			return row, firstDifference(right, p.c.Row(row)), err
		}
	}
	return 0, 0, errors.New("64 rounds found no wrong entry")
}

func firstDifference(u, v gf2.Vector) int {
	for i := range u.Len() {
		if u.Bit(i) != v.Bit(i) {
			return i
		}
	}
	return -1
}

func run(w io.Writer, path string, random *rand.ChaCha8) error {
	p, err := load(path, random)
	if err != nil {
		return err
	}
	ok, err := gf2.CheckProduct(random, p.a, p.b, p.c, 64)
	if err != nil {
		return err
	}
	if ok {
		pick := rand.New(random)
		i, j := pick.IntN(p.c.Rows()), pick.IntN(p.c.Cols())
		p.c.SetBit(i, j, 1-p.c.Bit(i, j))
		fmt.Fprintf(w, "product   the %d×%d product passes 64 rounds, "+
			"which a false one does with probability at most 2^-64\n", p.c.Rows(), p.c.Cols())
		fmt.Fprintf(w, "spoiled   row %d, column %d\n", i+1, j+1)
	} else {
		fmt.Fprintln(w, "product   A·B is not C, mod 2")
	}
	i, j, err := p.locate(random)
	if err != nil {
		return err
	}
	fmt.Fprintf(w, "located   row %d, column %d\n", i+1, j+1)
	for _, rounds := range []int{1, 2, 4, 8} {
		rate, err := p.catchRate(random, rounds)
		if err != nil {
			return err
		}
		fmt.Fprintf(w, "rounds %d  caught in %.4f ± %.4f of %d checks; promised: probability at least %.4f\n",
			rounds, rate, math.Sqrt(rate*(1-rate)/trials), trials, 1-math.Ldexp(1, -rounds))
	}
	return nil
}
