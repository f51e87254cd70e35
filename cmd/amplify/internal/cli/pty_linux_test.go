package cli

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"syscall"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
)

// A wiring is the set of streams that are on the terminal.
type wiring int

const (
	onStdin wiring = 1 << iota
	onStdout
	onStderr
	onNone wiring = 0
	onAll         = onStdin | onStdout | onStderr
)

func (w wiring) has(streams wiring) bool { return w&streams != 0 }

func (w wiring) String() string {
	name := "terminal"
	for i, stream := range []string{"stdin", "stdout", "stderr"} {
		if w.has(1 << i) {
			name += "+" + stream
		}
	}
	if w == onNone {
		return "no terminal"
	}
	return name
}

// An outcome is all that a command wrote, as it was written.
type outcome struct {
	status                   int
	terminal, stdout, stderr string
}

func (o outcome) String() string {
	return fmt.Sprintf("status %d, terminal %.400q, stdout %.400q, stderr %.400q",
		o.status, o.terminal, o.stdout, o.stderr)
}

var (
	barPattern    = regexp.MustCompile(`\r[A-Z][a-z0-9 ]+ +\d+% \|`)
	colourPattern = regexp.MustCompile("\x1b\\[\\d+m")
)

// screen returns the text that is left to see on the terminal.
func (o outcome) screen() string {
	lines := strings.Split(colourPattern.ReplaceAllString(o.terminal, ""), "\n")
	for i, line := range lines {
		var cells []rune
		for stroke := range strings.SplitSeq(line, "\r") { // each starts at the left edge
			written := []rune(stroke)
			cells = append(written, cells[min(len(written), len(cells)):]...)
		}
		lines[i] = strings.TrimRight(string(cells), " ")
	}
	return strings.Join(lines, "\n")
}

func (f folder) must(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

// openTerminal returns both ends of a pseudo-terminal that does not echo.
func (f folder) openTerminal() (user, program *os.File) {
	user, program, err := pty.Open()
	f.must(err)
	f.must(pty.Setsize(program, &pty.Winsize{Rows: 24, Cols: 80}))
	modes, err := unix.IoctlGetTermios(int(program.Fd()), unix.TCGETS)
	f.must(err)
	modes.Lflag &^= unix.ECHO
	f.must(unix.IoctlSetTermios(int(program.Fd()), unix.TCSETS, modes))
	return user, program
}

// wired runs a shell's command line. The file named input, if there is one, is piped to it, or else typed
// on the terminal and followed by a single Ctrl-D.
func (f folder) wired(w wiring, script, input string) outcome {
	user, program := f.openTerminal()
	defer user.Close()
	ctx, cancel := context.WithTimeout(f.Context(), 2*time.Minute) // only against a hang
	defer cancel()

	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, "bash", "-o", "pipefail", "-ec", script)
	cmd.Dir, cmd.Stdout, cmd.Stderr = f.path, &stdout, &stderr
	cmd.Env = append(os.Environ(), "TERM=xterm", "NO_COLOR=")
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	if w.has(onStdout) {
		cmd.Stdout = program
	}
	if w.has(onStderr) {
		cmd.Stderr = program
	}
	if w.has(onStdin) {
		cmd.Stdin = program
		go user.Write(append(f.read(input), '\x04'))
	} else {
		cmd.Stdin = bytes.NewReader(f.read(input))
	}

	err := cmd.Start()
	program.Close()
	f.must(err)
	shown, _ := io.ReadAll(user) // ends with EIO, when the last program has closed its end
	cmd.Wait()
	return outcome{cmd.ProcessState.ExitCode(), string(shown), stdout.String(), stderr.String()}
}
