package main

import (
	"math"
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
		"1 1\n0 1\n\n11\n01\n\n1,0\n0,1\n": "passes 64 rounds",
		"11\n01\n\n11\n01\n\n10\n11\n":     "located   row 2, column 1",
		"11\n0\n":                          "line 2: the row has 1 entries",
		"1 1\n10 1\n":                      `line 2: the entry "10"`,
		"11\n\n1\n\n1\n":                   "1×2 times 1×1 cannot be",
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

func TestOneWrongEntry(t *testing.T) {
	random := seeded(1)
	p, err := load("", random)
	if err != nil {
		t.Fatal(err)
	}
	if rate, err := p.catchRate(random, 1); err != nil || rate != 0 {
		t.Errorf("a true product is rejected in %g, %v", rate, err)
	}
	p.c.SetBit(200, 77, 1-p.c.Bit(200, 77))
	for _, rounds := range []int{1, 3} {
		want := 1 - math.Ldexp(1, -rounds)
		standardError := math.Sqrt(want * (1 - want) / trials)
		rate, err := p.catchRate(random, rounds)
		if err != nil || math.Abs(rate-want) > 4*standardError {
			t.Errorf("%d rounds catch %g, %v; want %g", rounds, rate, err, want)
		}
	}
	if i, j, err := p.locate(random); err != nil || i != 200 || j != 77 {
		t.Errorf("located %d, %d, %v", i, j, err)
	}
}
