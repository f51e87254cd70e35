//go:build !hooks

package conformance

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"
)

var (
	needsHooks = regexp.MustCompile(`(?m)^//go:build (.*[ (])?hooks\b`)
	testName   = regexp.MustCompile(`(?m)^func (Test\w+)\(\w+ \*testing\.T\)`)
)

// TestWithHooks runs the tests of the whole module that need the build tag hooks, so that a plain
// go test ./... leaves none out.
func TestWithHooks(t *testing.T) {
	const root = "../.."
	var packages, tests []string
	err := fs.WalkDir(os.DirFS(root), ".", func(path string, _ fs.DirEntry, err error) error {
		if path == ".git" {
			return fs.SkipDir
		}
		os.Stat(filepath.Join(root, path)) // so that the test cache sees a change in any file
		if err != nil || !strings.HasSuffix(path, "_test.go") {
			return err
		}
		source, err := os.ReadFile(filepath.Join(root, path))
		if needsHooks.Match(source) {
			packages = append(packages, "./"+filepath.Dir(path))
			for _, match := range testName.FindAllSubmatch(source, -1) {
				tests = append(tests, string(match[1]))
			}
		}
		return err
	})
	if err != nil || len(tests) == 0 {
		t.Fatalf("found %d tests: %v", len(tests), err)
	}

	args := []string{"test", "-vet=off", "-tags=hooks", "-short=" + strconv.FormatBool(testing.Short())}
	if build, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range build.Settings {
			switch setting.Key {
			case "-tags":
				args = append(args, "-tags=hooks,"+setting.Value)
			case "-race", "-trimpath":
				args = append(args, setting.Key)
			}
		}
	}
	args = append(args, "-count=1", "-run=^("+strings.Join(tests, "|")+")$")
	cmd := exec.CommandContext(t.Context(), "go", append(args, slices.Compact(packages)...)...)
	cmd.Dir = root
	out, err := cmd.CombinedOutput()
	t.Logf("%v\n%s", cmd, out)
	if err != nil {
		t.Error(err)
	}
}
