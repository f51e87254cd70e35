// Isolate adds random affine constraints to a formula, and counts how often just one solution is left.
//
//	go run ./examples/isolate [-seed N] [FORMULA]
//
// FORMULA is in DIMACS CNF. Its set S of solutions is found by brute force, so it has at most 20 variables.
// By Valiant and Vazirani, k constraints with 2^(k-2) ≤ |S| ≤ 2^(k-1) leave exactly one with probability
// at least 1/8. Without knowing |S|, a guess of k from 2 to n+1 does so with probability at least 1/(8n)
// for n variables. An unsatisfiable formula always stays so.
package main

import (
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io"
	"math/bits"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/privamp/privamp/examples/internal/lines"
	"github.com/privamp/privamp/gf2"
)

func main() {
	seed := flag.Uint64("seed", 1, "the seed of the random choices")
	flag.Parse()
	if flag.NArg() > 1 {
		fmt.Fprintln(os.Stderr, "usage: isolate [-seed N] [FILE]")
		os.Exit(2)
	}
	if err := run(os.Stdout, flag.Arg(0), seeded(*seed)); err != nil {
		fmt.Fprintln(os.Stderr, "isolate:", err)
		os.Exit(1)
	}
}

func seeded(seed uint64) *rand.ChaCha8 { return rand.NewChaCha8(sha256.Sum256(fmt.Append(nil, seed))) }

const (
	maxVariables = 20
	trials       = 2000
)

// In a clause, as in an assignment, bit i stands for variable i+1.
type clause struct{ positive, negative uint32 }

type formula struct {
	variables int
	clauses   []clause
}

func (c *clause) add(literal int) {
	if literal > 0 {
		c.positive |= 1 << (literal - 1)
	} else {
		c.negative |= 1 << (-literal - 1)
	}
}

// parseHeader returns the numbers in "p cnf VARIABLES CLAUSES".
func parseHeader(fields []string) (variables int, clauses uint64, err error) {
	if len(fields) != 4 || fields[0] != "p" || fields[1] != "cnf" {
		return 0, 0, errors.New(`want the header "p cnf VARIABLES CLAUSES"`)
	}
	variables, err = strconv.Atoi(fields[2])
	if err != nil || variables < 1 || variables > maxVariables {
		return 0, 0, fmt.Errorf("brute force handles 1 to %d variables, not %.30q", maxVariables, fields[2])
	}
	clauses, err = strconv.ParseUint(fields[3], 10, 64)
	if err != nil {
		return 0, 0, fmt.Errorf("%.30q is not a number of clauses", fields[3])
	}
	return variables, clauses, nil
}

func read(path string) (f formula, err error) {
	var open clause
	var claimed uint64
	headerLine, openLine, ended := 0, 0, false
	err = lines.Read(path, func(number int, line string) (err error) {
		fields := strings.Fields(line)
		switch {
		case line == "" || line[0] == 'c' || ended && line == "0":
			return nil
		case ended:
			return errors.New("there is more after the % that ends the formula")
		case line == "%": // as in the files of SATLIB
			ended = true
			return nil
		case headerLine == 0:
			headerLine = number
			f.variables, claimed, err = parseHeader(fields)
			return err
		}
		for _, field := range fields {
			literal, err := strconv.Atoi(field)
			switch {
			case err != nil || literal < -f.variables || literal > f.variables:
				return fmt.Errorf("%.30q is not a literal from -%d to %[2]d", field, f.variables)
			case literal == 0:
				f.clauses = append(f.clauses, open)
				open = clause{}
			default:
				open.add(literal)
				openLine = number
			}
		}
		return nil
	})
	switch {
	case err != nil:
	case headerLine == 0:
		err = fmt.Errorf(`%s has no "p cnf" header`, path)
	case open != clause{}:
		err = lines.At(path, openLine, errors.New("the last clause does not end in 0"))
	case claimed != uint64(len(f.clauses)):
		mismatch := fmt.Errorf("the header claims %d clauses, but the file has %d", claimed, len(f.clauses))
		err = lines.At(path, headerLine, mismatch)
	}
	return f, err
}

// builtIn says that no two neighbours in a ring of 14 variables are both true.
func builtIn() formula {
	f := formula{variables: 14}
	for i := range f.variables {
		f.clauses = append(f.clauses, clause{negative: 1<<i | 1<<((i+1)%f.variables)})
	}
	return f
}

func (f formula) solutions() (all []uint32) {
	for x := range uint32(1) << f.variables {
		if !slices.ContainsFunc(f.clauses, func(c clause) bool { return x&c.positive|^x&c.negative == 0 }) {
			all = append(all, x)
		}
	}
	return all
}

// rightCount returns a k from 2 to n+1 with 2^(k-2) ≤ solutions ≤ 2^(k-1).
func rightCount(solutions int) int { return max(2, bits.Len(uint(solutions-1))+1) }

// isolationRate returns the share of trials in which A·x = b, with k() random rows, keeps just one solution.
func isolationRate(random io.Reader, n int, solutions []uint32, k func() int) (float64, error) {
	isolated := 0
	kept := make([]uint32, len(solutions))
	for range trials {
		system, err := gf2.RandomMatrix(random, k(), n+1) // b is the last column
		if err != nil {
			return 0, err
		}
		left := solutions
		for i := range system.Rows() {
			row, count := uint32(system.Row(i).Words()[0]), 0
			for _, x := range left {
				kept[count] = x
				count += 1 - bits.OnesCount32(row&(x|1<<n))&1
			}
			left = kept[:count]
		}
		if len(left) == 1 {
			isolated++
		}
	}
	return float64(isolated) / trials, nil
}

func run(w io.Writer, path string, random *rand.ChaCha8) (err error) {
	f := builtIn()
	if path != "" {
		f, err = read(path)
		if err != nil {
			return err
		}
	}
	n, solutions := f.variables, f.solutions()
	fmt.Fprintf(w, "formula    %d variables, %d clauses, %d solutions\n", n, len(f.clauses), len(solutions))
	if len(solutions) == 0 {
		fmt.Fprintln(w, "promised   constraints only remove solutions, so it stays unsatisfiable; 1/8 does not apply")
		return nil
	}
	k := rightCount(len(solutions))
	right, err := isolationRate(random, n, solutions, func() int { return k })
	if err != nil {
		return err
	}
	guessed, err := isolationRate(random, n, solutions, func() int { return 2 + rand.New(random).IntN(n) })
	if err != nil {
		return err
	}
	fmt.Fprintf(w, "right k    %d constraints leave one solution in %.4f of %d trials; "+
		"promised: at least 1/8 = 0.125\n", k, right, trials)
	fmt.Fprintf(w, "guessed k  2 to %d constraints do so in %.4f; promised: at least 1/(8n) = %.4f\n",
		n+1, guessed, 1/float64(8*n))
	return nil
}
