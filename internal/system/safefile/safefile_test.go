package safefile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

// eachWay runs a test on files that have no name until they are published, and on hidden ones.
func eachWay(t *testing.T, test func(t *testing.T, create func(string, fs.FileMode) (*File, error))) {
	ways := map[string]func(string, fs.FileMode) (*File, error){"default": Create, "hidden": startHidden}
	for name, create := range ways {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			test(t, create)
		})
	}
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

func TestNeverOverwrites(t *testing.T) {
	eachWay(t, func(t *testing.T, create func(string, fs.FileMode) (*File, error)) {
		f, err := create("a", Public)
		if err != nil {
			t.Fatal(err)
		}
		defer f.Close()
		if err := os.WriteFile("a", []byte("came first"), Public); err != nil {
			t.Fatal(err)
		}
		_, early := Create("a", Public)
		late := Publish(f)
		data, _ := os.ReadFile("a")
		if !errors.Is(early, fs.ErrExist) || !errors.Is(late, fs.ErrExist) || string(data) != "came first" {
			t.Errorf("errors %v and %v, and the file holds %q", early, late, data)
		}
	})
}
