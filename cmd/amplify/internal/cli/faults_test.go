//go:build hooks

package cli

import (
	"fmt"
	"os"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/system/safefile"
)

// The tests start their own binary as the command, which takes its faults from the environment.
func init() {
	// FULL_AT=N makes the disk full from the Nth step that changes it.
	if left, err := strconv.Atoi(os.Getenv("FULL_AT")); err == nil {
		safefile.Fault = func(string) error {
			left--
			if left <= 0 {
				return syscall.ENOSPC
			}
			return nil
		}
	}
	// KILL_AT=N ends the process, with no cleaning up, before the Nth such step.
	if left, err := strconv.Atoi(os.Getenv("KILL_AT")); err == nil {
		safefile.Fault = func(string) error {
			left--
			if left == 0 {
				os.Exit(137)
			}
			return nil
		}
	}
}

// eachStep runs a test with a fault at each step that changes the disk, until the command succeeds.
func eachStep(t *testing.T, variable string, test func(f folder, fault string) (succeeded bool)) {
	if testing.Short() {
		t.Skip("starts many processes")
	}
	step := 1
	for ; !test(newFolder(t), fmt.Sprint(variable, "=", step)) && !t.Failed(); step++ {
	}
	if step < 10 {
		t.Errorf("stopped at step %d", step)
	}
}

func TestKillAtEveryStep(t *testing.T) {
	eachStep(t, "KILL_AT", func(f folder, fault string) bool {
		f.withPads(200)
		sent := f.command("encrypt --pad a.pad -o killed.otp text", fault).Run() == nil
		f.run("encrypt --pad a.pad -o next.otp text")
		received := f.command("decrypt --pad b.pad -o first.txt next.otp", fault).Run() == nil
		if first := f.read("first.txt"); first == nil {
			f.run("decrypt --pad b.pad -o first.txt next.otp")
		}
		if string(f.read("first.txt")) != "at noon" {
			f.Errorf("%s: the message is lost", fault)
		}
		if f.read("killed.otp") != nil {
			f.run("decrypt --pad b.pad -o second.txt killed.otp")
		}
		f.run("encrypt --pad a.pad -o last.otp text")
		f.run("decrypt --pad b.pad -o last.txt last.otp")
		if names := f.names(); runtime.GOOS == "linux" && strings.Contains(names, ".amplify-") {
			f.Errorf("%s: the next runs leave %s", fault, names)
		}
		return sent && received
	})
}

func TestFullDiskLeavesNothing(t *testing.T) {
	eachStep(t, "FULL_AT", func(f folder, fault string) bool {
		f.write("key", shake(250))
		cmd := f.command("--key key --leak 200", fault)
		if cmd.Run() == nil {
			return true
		}
		if cmd.ProcessState.ExitCode() != diag.StatusIO || f.names() != "key" {
			f.Errorf("%s: status %d, and the folder holds %s", fault, cmd.ProcessState.ExitCode(), f.names())
		}
		return false
	})
}

func TestFullDiskGetsAdvice(t *testing.T) {
	f := newFolder(t)
	f.write("key", shake(250))
	cmd := f.command("--key key --leak 200", "FULL_AT=3")
	var stderr strings.Builder
	cmd.Stderr = &stderr
	err := cmd.Run()
	advised := strings.Contains(stderr.String(), "Free some space")
	if cmd.ProcessState.ExitCode() != diag.StatusIO || !advised || f.names() != "key" {
		t.Errorf("got %v and %q, and the folder holds %s", err, &stderr, f.names())
	}
}
