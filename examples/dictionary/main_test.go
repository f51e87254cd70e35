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
		"a\nb\na\n": "2 in 2 chains, with 1 repeats",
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

func TestHostileKeys(t *testing.T) {
	keys := hostileKeys(7)
	if length, err := fixedTable(128).exercise(keys); err != nil || length != 128 {
		t.Errorf("the fixed hash gives %g, %v; want one chain", length, err)
	}
	for _, m := range []int{16, 128} {
		mean, standardError, err := measure(seeded(1), keys, m, 1000)
		bound := 1 + 128/float64(m)
		if err != nil || mean < 1 || standardError > bound/20 || mean > bound+3*standardError {
			t.Errorf("mean %g ± %g, %v; bound %g", mean, standardError, err, bound)
		}
	}
}

func TestReplaceAndLongKey(t *testing.T) {
	d, err := newTable(seeded(1), 1, 2)
	if err != nil || d.insert("a", 1) != nil || d.insert("a", 2) != nil {
		t.Fatal("cannot insert", err)
	}
	if value, _ := d.lookUp("a"); value != 2 || len(d.chains[0]) != 1 {
		t.Errorf("the chain is %v", d.chains[0])
	}
	if _, ok := d.lookUp("long"); ok || d.insert("long", 1) == nil {
		t.Error("a key that is too long was taken")
	}
}
