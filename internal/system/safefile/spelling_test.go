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

// newTree returns a folder that holds these files, on a file system that heeds case.
func newTree(t *testing.T, files ...string) string {
	if runtime.GOOS != "linux" {
		t.Skip("needs a file system that heeds case")
	}
	root, err := filepath.EvalSymlinks(t.TempDir())
	for _, file := range files {
		path := filepath.Join(root, file)
		err = errors.Join(err, os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, nil, Secret))
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { lstat = os.Lstat })
	return root
}

// ignoreCase makes look-ups find a name in any case.
func ignoreCase() {
	lstat = func(path string) (fs.FileInfo, error) {
		entries, _ := os.ReadDir(filepath.Dir(path))
		for _, e := range entries {
			if strings.EqualFold(e.Name(), filepath.Base(path)) {
				return e.Info()
			}
		}
		return nil, fs.ErrNotExist
	}
}

func TestEveryNameIsRespelled(t *testing.T) {
	root := newTree(t, "Keys/2024/k.pad", "Ключи/é1", "Keys/\xffa")
	ignoreCase()
	for given, want := range map[string]string{
		"Keys/2024/k.pad": "Keys/2024/k.pad",
		"Keys/2024/K.PAD": "Keys/2024/k.pad",
		"kEYS/2024/k.pad": "Keys/2024/k.pad",
		"КЛЮЧИ/É1":        "Ключи/é1",
		"keys/\xffA":      "Keys/\xffa",
	} {
		got, err := respell(filepath.Join(root, given))
		if err != nil || got != filepath.Join(root, want) {
			t.Errorf("%q is spelled %q, %v; want %q", given, got, err, want)
		}
	}
}

func TestNamesThatDifferInCaseStayApart(t *testing.T) {
	root := newTree(t, "k.pad", "K.pad", "k.pad.state")
	for _, name := range []string{"k.pad", "K.pad"} {
		path := filepath.Join(root, name)
		got, err := Resolve(path, ".state")
		if err != nil || got != path {
			t.Errorf("%s resolves to %s, %v", name, got, err)
		}
	}
	ignoreCase()
	if _, err := respell(filepath.Join(root, "k.PAD")); !errors.Is(err, ErrSpelling) {
		t.Errorf("a name that fits two files gives %v", err)
	}
}

func TestAnOrdinaryFolderIsNotRead(t *testing.T) {
	root := newTree(t, "k.pad", "ключ", "123")
	for _, name := range []string{"k.pad", "ключ", "123"} {
		if mayBeMisspelled(root, name) {
			t.Errorf("the folder would be read for %s", name)
		}
	}
}
