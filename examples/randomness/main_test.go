package main

import (
	"math/bits"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/privamp/privamp/gf2"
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
		"11\n11\n":     "advice for 1 runs",
		"0110\n0100\n": "line 2: only 1 of 4",
		"011\n":        "line 1: the row has 3 entries",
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

func TestBounds(t *testing.T) {
	// Parities make each row's zeros a subspace, which is hard for linear hashes.
	m := gf2.NewMatrix(100, 1<<12)
	for i := range m.Rows() {
		for j := range m.Cols() {
			m.SetBit(i, j, uint(bits.OnesCount(uint((i+1)&j))))
		}
	}
	results, advice, err := measure(seeded(1), m)
	if err != nil || len(results) != 4 {
		t.Fatal(results, err)
	}
	for _, r := range results {
		if r.measured > r.bound || r.bound > 0.5 {
			t.Errorf("%+v", r)
		}
	}
	// 16 points span four dimensions, so all miss when five random parities are 0.
	if got := results[0].measured; got < 0.027 || got > 0.036 {
		t.Errorf("two-point sampling misses in %g, want 1/32", got)
	}
	for i := range m.Rows() {
		var hits uint
		for _, j := range advice {
			hits += m.Bit(i, j)
		}
		if hits == 0 {
			t.Errorf("the advice %v misses input %d", advice, i)
		}
	}
}
