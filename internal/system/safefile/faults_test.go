//go:build hooks

package safefile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// wantSteps checks the steps by which run changes the disk.
func wantSteps(t *testing.T, want string, run func() error) {
	t.Helper()
	var steps []string
	Fault = func(step string) error {
		steps = append(steps, step)
		return nil
	}
	defer func() { Fault = nil }()
	if err := run(); err != nil {
		t.Fatal(err)
	}
	if got := strings.Join(steps, " "); got != want {
		t.Errorf("the steps are %q, want %q", got, want)
	}
}

// A loss of power can undo whatever is not synced. So contents are synced before they get their name,
// and the name is synced before the caller goes on.
func TestReplaceSyncsBeforeAndAfterNaming(t *testing.T) {
	t.Chdir(t.TempDir())
	wantSteps(t, "create write sync name sync", func() error { return Replace("a", []byte("a"), Secret) })
}

func TestPublishSyncsBeforeAndAfterNaming(t *testing.T) {
	eachWay(t, func(t *testing.T, create func(string, fs.FileMode) (*File, error)) {
		var files []*File
		for _, name := range []string{"a", "b"} {
			f, err := create(name, Secret)
			if err != nil {
				t.Fatal(err)
			}
			defer f.Close()
			files = append(files, f)
		}
		wantSteps(t, "sync sync name sync name sync", func() error { return Publish(files...) })
	})
}

func TestZeroEndsWithASync(t *testing.T) {
	file, err := os.CreateTemp(t.TempDir(), "")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	wantSteps(t, "write sync", func() error { return Zero(file, 16, 32) })
}

func names(t *testing.T) []string {
	found, err := filepath.Glob("*")
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func TestAllOrNothing(t *testing.T) {
	eachWay(t, func(t *testing.T, create func(string, fs.FileMode) (*File, error)) {
		defer func() { Fault = nil }()
		full := errors.New("disk full")
		write := func() error {
			var files []*File
			for _, name := range []string{"a", "b"} {
				f, err := create(name, Secret)
				if err != nil {
					return err
				}
				defer f.Close()
				if _, err := f.Write([]byte(name)); err != nil {
					return err
				}
				files = append(files, f)
			}
			return Publish(files...)
		}
		for failAt := 1; ; failAt++ {
			steps := 0
			Fault = func(string) error {
				steps++
				if steps == failAt {
					return full
				}
				return nil
			}
			err := write()
			if steps < failAt {
				break
			}
			if !errors.Is(err, full) || len(names(t)) > 0 {
				t.Fatalf("failing step %d gave %v and left %v", failAt, err, names(t))
			}
		}
		data, err := os.ReadFile("b")
		if err != nil || string(data) != "b" || len(names(t)) != 2 {
			t.Fatalf("b holds %q, %v; the folder has %v", data, err, names(t))
		}
		if info, _ := os.Stat("b"); runtime.GOOS != "windows" && info.Mode() != Secret {
			t.Errorf("the mode is %v", info.Mode())
		}
	})
}
