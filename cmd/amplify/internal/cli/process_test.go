package cli

import (
	"crypto/sha3"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

// A folder runs the command in processes of its own.
type folder struct {
	*testing.T
	path string
}

func newFolder(t *testing.T) folder { return folder{t, t.TempDir()} }

func (f folder) command(line string, env ...string) *exec.Cmd {
	cmd := exec.Command("amplify", strings.Fields(line)...)
	cmd.Dir, cmd.Env = f.path, append(os.Environ(), env...)
	return cmd
}

func (f folder) run(line string) {
	f.Helper()
	if out, err := f.command(line).CombinedOutput(); err != nil {
		f.Errorf("amplify %s: %v\n%s", line, err, out)
	}
}

func (f folder) write(name string, data []byte) {
	if err := os.WriteFile(filepath.Join(f.path, name), data, 0o600); err != nil {
		f.Fatal(err)
	}
}

func (f folder) read(name string) []byte {
	data, _ := os.ReadFile(filepath.Join(f.path, name))
	return data
}

func (f folder) names() string {
	var names []string
	entries, _ := os.ReadDir(f.path)
	for _, e := range entries {
		if filepath.Ext(e.Name()) != ".lock" {
			names = append(names, e.Name())
		}
	}
	return strings.Join(names, " ")
}

func shake(n int) []byte { return sha3.SumSHAKE128(nil, n) }

func (f folder) withPads(size int) folder {
	for name, role := range map[string]string{"a.pad": "first", "b.pad": "second"} {
		f.write(name, shake(size))
		f.run("pad init " + name + " --role " + role)
	}
	f.write("text", []byte("at noon"))
	return f
}

func TestTwentySendersAtOnce(t *testing.T) {
	f := newFolder(t).withPads(1000)
	var group sync.WaitGroup
	for i := range 20 {
		group.Go(func() { f.run(fmt.Sprintf("encrypt --pad a.pad -o %d.otp text", i)) })
	}
	group.Wait()
	for i := range 20 { // a range that overlaps another would be refused as a replay
		f.run(fmt.Sprintf("decrypt --pad b.pad -o %d.txt %[1]d.otp", i))
		if string(f.read(fmt.Sprint(i, ".txt"))) != "at noon" {
			t.Errorf("message %d changed", i)
		}
	}
}

func TestTwoRunsCannotSpendOneKey(t *testing.T) {
	f := newFolder(t)
	f.write("key", shake(1<<20))
	var group sync.WaitGroup
	for i := range 4 {
		group.Go(func() { f.command(fmt.Sprintf("--key key --leak 200 --out %d.pad --seed-out %[1]d.seed", i)).Run() })
	}
	group.Wait()
	if strings.Count(f.names(), ".seed") != 1 {
		t.Errorf("the folder holds %s", f.names())
	}
}

func TestOnlyPlainTextReachesATerminal(t *testing.T) {
	for text, want := range map[string]string{
		"héllo\r\n\tthere": "héllo\r\n\tthere\n",
		"\x1b[2J":          "",
		"a\rb":             "",
		"\xff\x00":         "",
		"\u202eabc":        "",
	} {
		var terminal strings.Builder
		screen := &screenText{&terminal, make([]byte, 0, 100)}
		screen.Write([]byte(text))
		if err := screen.Sync(); (err != nil) != (want == "") || terminal.String() != want {
			t.Errorf("%q gave %v and %q", text, err, &terminal)
		}
	}
}
