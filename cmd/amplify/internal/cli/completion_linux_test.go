package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"
)

// A keystrokes is what the user types after the program's name, and the arguments that it then has.
type keystrokes struct{ typed, want string }

// inAnyScript must work with the plain scripts too, which leave no names to the shell and may still be installed.
var inAnyScript = []keystrokes{
	{"pad st\t", "pad|status"},
	{"--key k --fing\t", "--key|k|--fingerprint"},
	{"hash --family ci\t", "hash|--family|circulant"},
	{"--kernel gen\t", "--kernel|generic"},
	{"pad init x --role s\t", "pad|init|x|--role|second"},
	{"--key loc\t", "--key|local.bin"},
	{"--key ../alice/sec\t", "--key|../alice/secret.bin"},
	{"--key ../al\tsec\t", "--key|../alice/secret.bin"},
	{"--leak loc\t", "--leak|loc"},
	{"--key ü --fing --json" + strings.Repeat("\x02", len(" --json")) + "\t", "--key|ü|--fingerprint|--json"},
}

var inNewScripts = []keystrokes{
	{"hash --family=ci\t", "hash|--family=circulant"},
	{"--key=loc\t", "--key=local.bin"},
	{"--key=../alice/sec\t", "--key=../alice/secret.bin"},
	{"--key ~/ke\th\t", "--key|HOME/keys/home.bin"},
	{"--key $HOME/keys/h\t", "--key|HOME/keys/home.bin"},
	{"--key my\t", "--key|my key.bin"},
	{"--key my\\ k\t", "--key|my key.bin"},
	{"--key 'my k\t", "--key|my key.bin"},
	{"--key=my\t", "--key=my key.bin"},
	{"--key=my\\ k\t", "--key=my key.bin"},
	{"--key my\t--fing\t", "--key|my key.bin|--fingerprint"},
	{"encrypt -o ../alice/s\tloc\t", "encrypt|-o|../alice/secret.bin|local.bin"},
	{"stream < loc\t", "stream"}, // which would not run without its input
}

var shells = []struct {
	name, script, plain string
	args                []string
	setup               string
}{
	{
		name: "bash", script: "script", args: []string{"--norc", "-i"},
		setup: "source ~/script",
		plain: "complete -o filenames -C 'amplify complete --' amplify\n",
	},
	{
		name: "zsh", script: "_amplify", args: []string{"-f", "-i"},
		setup: "bindkey -e; fpath=(~ $fpath); autoload compinit; compinit -u -D",
		plain: "#compdef amplify\n" +
			`local -a found=(${(f)"$(COMP_LINE="${words[1,CURRENT]}" amplify complete)"})` +
			"\ncompadd -f -- ${found%/}\n",
	},
	{
		name: "fish", script: "script", args: []string{"--no-config", "-i"},
		setup: "source ~/script",
		plain: "complete -c amplify -f -a '(COMP_LINE=(commandline -cp) amplify complete)'\n",
	},
}

// recorder stands in for the program. It passes completion on, and records any other arguments.
const recorder = `#!/bin/sh
[ "$1" = complete ] && exec '%s' "$@"
IFS='|'
echo "$*" >>"$HOME/arguments"
`

func TestPressingTab(t *testing.T) {
	for _, shell := range shells {
		t.Run(shell.name, func(t *testing.T) {
			if _, err := exec.LookPath(shell.name); err != nil || testing.Short() {
				t.Skip("needs the shell, and a run without -short")
			}
			press := func(script string, cases []keystrokes) {
				home := newHome(t)
				home.write(shell.script, []byte(script))
				home.typeInto(shell.name, shell.args, shell.setup, cases)
			}
			press(completionScripts[shell.name], append(inNewScripts, inAnyScript...))
			press(shell.plain, inAnyScript)
		})
	}
}

// newHome returns a home folder with files to complete, and with the recorder in bin.
func newHome(t *testing.T) folder {
	home := newFolder(t)
	for _, name := range []string{"alice/secret.bin", "bob/local.bin", "bob/my key.bin", "keys/home.bin", "bin/x"} {
		home.must(os.MkdirAll(filepath.Join(home.path, filepath.Dir(name)), 0o700))
		home.write(name, nil)
	}
	program, err := exec.LookPath("amplify")
	home.must(err)
	home.must(os.WriteFile(filepath.Join(home.path, "bin/amplify"), fmt.Appendf(nil, recorder, program), 0o700))
	return home
}

// typeInto types each case into a shell on a terminal, at its prompt, and checks what the shell then runs.
func (f folder) typeInto(shell string, args []string, setup string, cases []keystrokes) {
	ctx, cancel := context.WithTimeout(f.Context(), time.Minute) // only against a hang
	defer cancel()
	cmd := exec.CommandContext(ctx, shell, args...)
	cmd.Dir = filepath.Join(f.path, "bob")
	cmd.Env = []string{"HOME=" + f.path, "PATH=" + f.path + "/bin:" + os.Getenv("PATH"), "TERM=dumb", "LANG=C.UTF-8"}
	terminal, err := pty.StartWithSize(cmd, &pty.Winsize{Rows: 24, Cols: 200})
	f.must(err)
	defer terminal.Close()
	go io.Copy(io.Discard, terminal)

	// enter waits for the line to have run, and returns the arguments that were recorded.
	enter := func(line string) string {
		f.write("arguments", nil)
		_, err := terminal.WriteString(line + "\r")
		f.must(err)
		for !strings.HasSuffix(string(f.read("arguments")), "\n") {
			if ctx.Err() != nil {
				f.Fatalf("%q did not run", line)
			}
			time.Sleep(5 * time.Millisecond)
		}
		return strings.ReplaceAll(strings.TrimSpace(string(f.read("arguments"))), f.path, "HOME")
	}
	enter(setup + "; amplify ready")
	for _, c := range cases {
		got := enter("amplify " + c.typed)
		if got != c.want {
			f.Errorf("%q gives %q, want %q", c.typed, got, c.want)
		}
	}
	cancel()
	cmd.Wait()
}
