package main

import (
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
		"# triangle\n1 2\n2,3\n3\t1\n": "best cut  2; promised: at least 2",
		"1,2\n#N/A,2\n":                `line 2: "#N/A" is not`,
		"7 7\n":                        "best cut  0; promised: at least 0",
		"c big\np edge 99999999999 1\ne 1 99999999999\n": "best cut  1;",
		"p edge 2 99999999999\ne 1 2\n":                  "line 1: the header claims",
		"p edge 2 1\ne 1 3\n":                            "line 2: the edge 1 3 is outside",
		"1 2\n2 3 5\n":                                   "line 2: want two numbers",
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

func TestHalfTheEdges(t *testing.T) {
	random := rand.New(seeded(1))
	for n := uint64(1); n < 70; n++ {
		g := graph{index: map[uint64]int{}}
		for range 3 * n {
			g.add(random.Uint64N(n), random.Uint64N(n))
		}
		best, err := g.bestCut()
		if err != nil {
			t.Fatal(err)
		}
		size := 0
		for _, e := range g.edges {
			if best.side[e[0]] != best.side[e[1]] {
				size++
			}
		}
		if size != best.size || 2*size < len(g.edges) || 2*best.mean != float64(len(g.edges)) {
			t.Errorf("%d of %d edges are cut: %+v", size, len(g.edges), best)
		}
	}
}
