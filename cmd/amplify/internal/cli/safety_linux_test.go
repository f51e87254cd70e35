package cli

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
	"unicode"

	"github.com/privamp/privamp/internal/diag"
)

func (f folder) shell(script string) (output string, status int) {
	ctx, cancel := context.WithTimeout(f.Context(), 5*time.Minute) // only against a hang
	defer cancel()
	cmd := exec.CommandContext(ctx, "bash", "-o", "pipefail", "-ec", script)
	cmd.Dir = f.path
	out, _ := cmd.CombinedOutput()
	return string(out), cmd.ProcessState.ExitCode()
}

func TestLimitsUnderAMemoryCap(t *testing.T) {
	info, _ := debug.ReadBuildInfo()
	race := slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
	if testing.Short() || race {
		t.Skip("needs more address space, or more time")
	}
	f := newFolder(t).withPads(200)
	f.write("key", shake(250))
	f.run("--key key --leak 200")
	f.run("encrypt --pad a.pad -o message text")
	claim := func(from, to string, offsets ...int) {
		data := f.read(from)
		for _, offset := range offsets {
			binary.BigEndian.PutUint64(data[offset:], 1<<29<<(strconv.IntSize/64*7))
		}
		f.write(to, data)
	}
	claim("key.seed", "huge.seed", 20, 36)
	claim("message", "huge.otp", 44)
	const npyPrefix = "\x93NUMPY\x01\x00\x48\x00"
	const npyHeader = "{'descr': '|u1', 'fortran_order': False, 'shape': (9000000000000000,), }"
	f.write("huge.npy", append([]byte(npyPrefix+npyHeader), shake(100)...))
	f.write("deep.json", append([]byte(`{"keys": [{"x": `), bytes.Repeat([]byte("["), 10<<20)...))
	before := f.names() + " vast"

	for script, words := range map[string]string{
		"amplify inspect huge.seed":                                        "cut short",
		"amplify decrypt --pad b.pad huge.otp":                             "outside",
		"amplify --key huge.npy --leak 0":                                  "cut short",
		"amplify --key deep.json --leak 0":                                 "nested too deeply",
		"truncate -s 9G vast; amplify --key vast --leak 0":                 "the limit is",
		"amplify --key /dev/zero --leak 0":                                 "no end",
		"amplify --key - --leak 0 < <(cat /dev/zero)":                      "room for",
		"amplify --key - --leak 0 < <(yes '')":                             "no known key form",
		"amplify --key key --leak 200 --seed /dev/zero -o x":               "not a seed file",
		"amplify hash --key key --raw-seed /dev/zero --out-bits 8 -o x":    "the seed must have",
		"amplify decrypt --pad b.pad /dev/zero":                            "not a message",
		"amplify decrypt --pad b.pad < <(cat message /dev/zero)":           "longer than its header",
		"amplify encrypt --pad a.pad -o x /dev/zero":                       "more than",
		"amplify vectors check /dev/zero":                                  "not a .req or .rsp file",
		"amplify stream --block-bits 1024 --leak 0 < /dev/zero":            "dead source",
		"amplify stream --block-bits 2^29 --leak 0 --max-memory 1e8 < key": "not enough memory",
	} {
		out, status := f.shell("ulimit -v 2097152; touch vast; " + script)
		if status < diag.StatusUsage || status > diag.StatusTooFew || !strings.Contains(out, words) {
			t.Errorf("%s: status %d, %.300s", script, status, out)
		}
	}
	if f.names() != before {
		t.Errorf("the folder holds %s", f.names())
	}
}

func TestSignalsLeaveNothing(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGQUIT, syscall.SIGKILL} {
		f := newFolder(t)
		f.write("key", shake(1<<20))
		// The seed stops coming, when the outputs are open and part of it has been written.
		var stderr bytes.Buffer
		cmd := f.command("--key key --leak 0 --seed-source -")
		cmd.Stderr = &stderr
		source, _ := cmd.StdinPipe()
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		source.Write(shake(900 << 10))
		limits, _ := os.ReadFile(fmt.Sprintf("/proc/%d/limits", cmd.Process.Pid))
		cmd.Process.Signal(signal)
		time.AfterFunc(10*time.Second, func() { source.Close() }) // where the signal is ignored
		if cmd.Wait() == nil || f.names() != "key" || strings.Contains(stderr.String(), "goroutine") {
			t.Errorf("%v left %s, and printed %s", signal, f.names(), &stderr)
		}
		if !regexp.MustCompile(`Max core file size +0 +0 `).Match(limits) {
			t.Errorf("core dumps are allowed:\n%s", limits)
		}
	}
}

func TestClosedPipeLosesNoMessage(t *testing.T) {
	f := newFolder(t).withPads(2 << 20)
	f.write("long", shake(1<<20))
	f.run("encrypt --pad a.pad -o message long")
	out, status := f.shell("amplify decrypt --pad b.pad message | head -c 1 >/dev/null")
	if status != diag.StatusIO || out != "" {
		t.Errorf("status %d, %s", status, out)
	}
	f.run("decrypt --pad b.pad -o got message")
	if !bytes.Equal(f.read("got"), f.read("long")) {
		t.Error("the message is lost")
	}
}

func TestOtherWaysToAKey(t *testing.T) {
	f := newFolder(t)
	f.write("key", shake(250))
	out, status := f.shell("amplify --key key --leak 200 >/dev/full")
	if status != 0 || !strings.Contains(out, "outputs are complete") {
		t.Errorf("a report that cannot be written: status %d, %s", status, out)
	}
	for script, words := range map[string]string{
		"ln key hard; amplify --key hard --leak 200":                       "given away earlier",
		"amplify --key - --leak 200 -o a --seed-out b < key":               "given away earlier",
		"amplify stream --block-bits 400 --leak 0 --seed-source key < key": "the key itself",
		"amplify stream --block-bits 400 --leak 0 < key.pad":               "bytes twice",
	} {
		if out, status := f.shell(script); status == 0 || !strings.Contains(out, words) {
			t.Errorf("%s: status %d, %s", script, status, out)
		}
	}
}

func TestNamesStayText(t *testing.T) {
	for _, name := range []string{
		"a b",
		"it's",
		"$(touch evil)`touch evil`",
		"-x",
		"~",
		"\x1b[2J\n\\';touch evil;'",
		"\u009b\u202e\xff\x7f",
	} {
		first, second := newFolder(t), newFolder(t)
		first.write(name+".bin", shake(250))
		second.write(name+".bin", shake(250))
		var all, report []byte
		for _, args := range [][]string{
			{"--json", "--out", "j" + name, "--seed-out", "s" + name},
			{"--discard-earlier"},
			{},
			{name},
		} {
			cmd := first.command("--leak 200")
			cmd.Args = append(append(cmd.Args, "--key", name+".bin"), args...)
			out, _ := cmd.CombinedOutput()
			all = append(all, out...)
			if len(args) == 1 && args[0] != name {
				report = out
			}
		}
		unprintable := func(r rune) bool {
			return r != '\n' && (!unicode.IsGraphic(r) || r == unicode.ReplacementChar)
		}
		if i := bytes.IndexFunc(all, unprintable); i >= 0 {
			t.Errorf("%q puts %q on the terminal", name, all[i])
		}
		second.write(name+".seed", first.read(name+".seed"))
		out, status := second.shell(regexp.MustCompile(`(?m)^  amplify .*`).FindString(string(report)))
		pad := second.read(name + ".pad")
		if status != 0 || len(pad) == 0 || !bytes.Equal(pad, first.read(name+".pad")) || second.read("evil") != nil {
			t.Errorf("%q: the suggested command gave status %d, %s", name, status, out)
		}
	}
}
