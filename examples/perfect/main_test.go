package main

import (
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
		"a\nb\na\n": "2, all found, with 1 repeats",
		"\n":        "has no words",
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

func check(t *testing.T, n int) {
	words := numbered(n + 100)
	set, err := build(seeded(uint64(n)), words[:n])
	if err != nil {
		t.Fatal(err)
	}
	slots := 0
	for _, b := range set.buckets {
		slots += len(b.slots)
	}
	if slots != set.slots || slots >= 4*n {
		t.Errorf("%d words take %d slots, reported as %d", n, slots, set.slots)
	}
	for i, word := range append(words, "") {
		if found, probes := set.contains(word); found != (i < n) || probes > 2 {
			t.Fatalf("%q among %d words: %t after %d probes", word, n, found, probes)
		}
	}
}

func TestSmallSets(t *testing.T) {
	for n := 1; n <= 300; n++ {
		check(t, n)
	}
}

func TestMillion(t *testing.T) {
	if testing.Short() {
		t.Skip("a million keys take seconds")
	}
	check(t, 1_000_000)
}
