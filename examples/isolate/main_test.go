package main

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func file(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "input")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestFiles(t *testing.T) {
	for text, want := range map[string]string{
		"c or\np cnf 3 2\n1 -2\n0 3 0\n%\n0\n": "2 clauses, 3 solutions",
		"p cnf 1 2\n1 0\n-1 0\n":               "stays unsatisfiable",
		"p cnf 99999999999 1\n":                "line 1: brute force handles",
		"p cnf 2 99999999999\n1 0\n":           "line 1: the header claims",
		"p cnf 2 1\n1 3 0\n":                   `line 2: "3" is not a literal`,
		"p cnf 2 1\n1 2\n":                     "line 2: the last clause",
	} {
		var out strings.Builder
		if err := run(&out, file(t, text), seeded(1)); err != nil {
			out.WriteString(err.Error())
		}
		if !strings.Contains(out.String(), want) {
			t.Errorf("%q gives %q, want %q", text, out.String(), want)
		}
	}
}

func TestIsolation(t *testing.T) {
	all := builtIn().solutions()
	if len(all) != 843 {
		t.Fatalf("%d solutions, want the 14th Lucas number", len(all))
	}
	random := seeded(1)
	for _, size := range []int{1, 2, 3, 64, 65, 843} {
		k := rightCount(size)
		if size < 1<<(k-2) || size > 1<<(k-1) {
			t.Errorf("k = %d for %d solutions", k, size)
		}
		// Exactly one is left no more often than the expected number left.
		rate, err := isolationRate(random, 14, all[:size], func() int { return k })
		if err != nil || rate < 1.0/8 || rate > math.Ldexp(float64(size), -k)+0.03 {
			t.Errorf("%d solutions: rate %g, %v", size, rate, err)
		}
		rate, err = isolationRate(random, 14, all[:size], func() int { return 2 + rand.New(random).IntN(14) })
		if err != nil || rate < 1.0/(8*14) {
			t.Errorf("%d solutions, guessed k: rate %g, %v", size, rate, err)
		}
	}
}
