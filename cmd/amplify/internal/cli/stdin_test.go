//go:build linux || darwin || windows

package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAFileOnStandardInputIsRecognised(t *testing.T) {
	f := newFolder(t)
	f.write("key", shake(250))
	f.run("--key key --leak 200")
	for name, words := range map[string]string{"key": "given away earlier", "key.pad": "bytes twice"} {
		file, err := os.Open(filepath.Join(f.path, name))
		if err != nil {
			t.Fatal(err)
		}
		defer file.Close()
		cmd := f.command("--key - --leak 200 --out " + name + ".2.pad --seed-out " + name + ".2.seed")
		cmd.Stdin = file
		out, err := cmd.CombinedOutput()
		if err == nil || !strings.Contains(string(out), words) {
			t.Errorf("%s gave %v, and not a refusal with %q", name, err, words)
		}
	}
}
