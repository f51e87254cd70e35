// Package compat holds, as tests, the two promises of each release: programs keep working, and stored
// data keeps opening.
//
// The folder api lists all that has been published. Lines are only ever added, with
//
//	go test ./internal/compat ./cmd/amplify/internal/cli ./cmd/libamplify -run Published -add
//
// testdata has a folder of files for each version of the formats, and those never change. The parsers
// are fuzzed from those files.
package compat

import (
	"embed"
	"flag"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
)

var add = flag.Bool("add", false, "add new features to the listings")

// Frozen checks that the listing in a file has lost no line, and lacks none.
func Frozen(t *testing.T, path string, now []string) {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	listed := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	for _, line := range listed {
		if !slices.Contains(now, line) {
			t.Errorf("removed or changed: %s", line)
		}
	}
	if *add {
		all := slices.Compact(slices.Sorted(slices.Values(append(listed, now...))))
		if err := os.WriteFile(path, []byte(strings.Join(all, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
		return
	}
	for _, line := range now {
		if !slices.Contains(listed, line) {
			t.Errorf("new, so to be kept for good; list it with -add: %s", line)
		}
	}
}

//go:embed testdata
var stored embed.FS

// Files returns the stored files, of every version, whose names match a pattern.
func Files(t testing.TB, pattern string) [][]byte {
	names, err := fs.Glob(stored, "testdata/*/"+pattern)
	if err != nil || len(names) == 0 {
		t.Fatalf("no stored file matches %s: %v", pattern, err)
	}
	var files [][]byte
	for _, name := range names {
		data, err := stored.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, data)
	}
	return files
}
