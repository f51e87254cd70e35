package cli

import (
	"bytes"
	"crypto/sha3"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/reference"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"amplify": func() {
		progressDelay = 0
		Main()
	}})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata", RequireExplicitExec: true, Cmds: scriptCommands})
}

func number(ts *testscript.TestScript, text string) int {
	n, err := strconv.Atoi(text)
	ts.Check(err)
	return n
}

func writeFile(ts *testscript.TestScript, name string, data []byte) {
	ts.Check(os.WriteFile(ts.MkAbs(name), data, 0o600))
}

var scriptCommands = map[string]func(ts *testscript.TestScript, neg bool, args []string){
	// status N ARG... runs amplify, and expects it to fail with that status and without a trace.
	"status": func(ts *testscript.TestScript, _ bool, args []string) {
		exit, ok := errors.AsType[*exec.ExitError](ts.Exec("amplify", args[1:]...))
		stderr := ts.ReadFile("stderr")
		crashed := strings.Contains(stderr, "goroutine") || strings.Contains(stderr, "internal error")
		if !ok || exit.ExitCode() != number(ts, args[0]) || crashed {
			ts.Fatalf("got %v, want status %s", exit, args[0])
		}
	},
	// keyids FILE sets ID1, ID2 and so on to the ids in a key container.
	"keyids": func(ts *testscript.TestScript, _ bool, args []string) {
		for i, id := range regexp.MustCompile(`"key_ID":"(.*?)"`).FindAllStringSubmatch(ts.ReadFile(args[0]), -1) {
			ts.Setenv(fmt.Sprint("ID", i+1), id[1])
		}
	},
	// overlong ARG... runs amplify, and expects it to refuse an overlong pad, with the reason and the way out.
	"overlong": func(ts *testscript.TestScript, _ bool, args []string) {
		exit, ok := errors.AsType[*exec.ExitError](ts.Exec("amplify", args...))
		if !ok || exit.ExitCode() != diag.StatusCheck || ts.ReadFile("stdout") != "" {
			ts.Fatalf("got %v, want status %d and no output", exit, diag.StatusCheck)
		}
		stderr := ts.ReadFile("stderr")
		for _, words := range []string{"must not be used", "raw key bytes", "--discard-earlier", "use a new key"} {
			if !strings.Contains(stderr, words) {
				ts.Fatalf("the error does not say %q", words)
			}
		}
		if strings.Contains(stderr, "pad init") {
			ts.Fatalf("the error suggests adopting the pad")
		}
	},
	// random FILE BYTES [LABEL] writes the start of SHAKE128(LABEL), by default of the file's name.
	"random": func(ts *testscript.TestScript, _ bool, args []string) {
		label := args[0]
		if len(args) > 2 {
			label = args[2]
		}
		writeFile(ts, args[0], sha3.SumSHAKE128([]byte(label), number(ts, args[1])))
	},
	// noisy FILE COPY PERIOD flips one bit in so many.
	"noisy": func(ts *testscript.TestScript, _ bool, args []string) {
		data := []byte(ts.ReadFile(args[0]))
		for i := 0; i < 8*len(data); i += number(ts, args[2]) {
			data[i/8] ^= 0x80 >> (i % 8)
		}
		writeFile(ts, args[1], data)
	},
	// join FILE FIRST SECOND writes two files into one.
	"join": func(ts *testscript.TestScript, _ bool, args []string) {
		writeFile(ts, args[0], []byte(ts.ReadFile(args[1])+ts.ReadFile(args[2])))
	},
	// resize FILE BYTES cuts a file, or fills it up with zeros.
	"resize": func(ts *testscript.TestScript, _ bool, args []string) {
		file, err := os.OpenFile(ts.MkAbs(args[0]), os.O_CREATE|os.O_WRONLY, 0o600)
		ts.Check(err)
		size, err := strconv.ParseInt(args[1], 10, 64)
		ts.Check(errors.Join(err, file.Truncate(size), file.Close()))
	},
	// flip FROM TO BYTE copies a file with the lowest bit of one byte changed.
	"flip": func(ts *testscript.TestScript, _ bool, args []string) {
		data := []byte(ts.ReadFile(args[0]))
		data[number(ts, args[2])] ^= 1
		writeFile(ts, args[1], data)
	},
	// stat FILE prints a file's mode and size.
	"stat": func(ts *testscript.TestScript, _ bool, args []string) {
		info, err := os.Stat(ts.MkAbs(args[0]))
		ts.Check(err)
		ts.Stdout().Write([]byte(info.Mode().String() + " " + strconv.FormatInt(info.Size(), 10) + "\n"))
	},
	// only NAME... expects the current folder to hold these files and no others.
	"only": func(ts *testscript.TestScript, _ bool, args []string) {
		entries, err := os.ReadDir(ts.MkAbs("."))
		ts.Check(err)
		var names []string
		for _, e := range entries {
			names = append(names, e.Name())
		}
		if strings.Join(names, " ") != strings.Join(args, " ") {
			ts.Fatalf("the folder holds %v", names)
		}
	},
	// definition FAMILY N M KEY SEED OUT expects OUT to be the family's definition.
	"definition": func(ts *testscript.TestScript, _ bool, args []string) {
		n, m := number(ts, args[1]), number(ts, args[2])
		key, seed := []byte(ts.ReadFile(args[3])), []byte(ts.ReadFile(args[4]))
		want := reference.Hash(args[0], n, m, key, seed)
		if !bytes.Equal([]byte(ts.ReadFile(args[5])), want) {
			ts.Fatalf("%s is not the definition's output", args[5])
		}
	},
	// stream-as-printed FILE runs the stream command that ends the latest output, on a file.
	"stream-as-printed": func(ts *testscript.TestScript, _ bool, args []string) {
		_, flags, _ := strings.Cut(ts.ReadFile("stdout"), "amplify stream")
		in, err := os.Open(ts.MkAbs(args[0]))
		ts.Check(err)
		defer in.Close()
		var out bytes.Buffer
		if status := run(strings.Fields("stream"+flags), in, &out, ts.Stderr()); status != 0 || out.Len() == 0 {
			ts.Fatalf("the stream gave %d bytes and status %d", out.Len(), status)
		}
	},
	// capture NAME PREFIX sets a variable to the rest of the line of output that starts with PREFIX.
	"capture": func(ts *testscript.TestScript, _ bool, args []string) {
		_, rest, ok := strings.Cut("\n"+ts.ReadFile("stdout"), "\n"+args[1])
		if !ok {
			ts.Fatalf("no line starts with %q", args[1])
		}
		value, _, _ := strings.Cut(rest, "\n")
		ts.Setenv(args[0], strings.TrimSpace(value))
	},
}
