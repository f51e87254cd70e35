package safefile

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"testing"
)

// eachWay runs a test on files that have no name until they are published, and on hidden ones.
func eachWay(t *testing.T, test func(t *testing.T, create func(string, fs.FileMode) (*File, error))) {
	ways := map[string]func(string, fs.FileMode) (*File, error){"default": Create, "hidden": func(path string, mode fs.FileMode) (*File, error) {
		return startHidden(path, rand.Text(), mode)
	}}
	for name, create := range ways {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			test(t, create)
		})
	}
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
