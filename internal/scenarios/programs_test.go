package scenarios

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var withBindings = flag.Bool("with-bindings", false, "also play the scenarios in C and Python")

type frontEnd struct {
	name   string
	offers needs
	run    func(call) report
}

// frontEnds builds the programs. Go comes first, since the others are compared with it.
func frontEnds(t *testing.T) []frontEnd {
	ends := []frontEnd{{"Go", inLibraries, runInGo}, {"Go in memory", inMemory, runInGoMemory}}
	if testing.Short() {
		return ends
	}
	// The test cache does not see what other programs read, so look at each file here too.
	root := must(filepath.Abs("../.."))
	for _, folder := range []string{"cmd", "python", "internal/scenarios/testdata"} {
		check(filepath.WalkDir(filepath.Join(root, folder), func(path string, _ fs.DirEntry, err error) error {
			os.Stat(path)
			return err
		}))
	}
	build := func(name string, args ...string) {
		if out, err := exec.Command(name, args...).CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", name, err, out)
		}
	}
	built := t.TempDir()
	program := filepath.Join(built, "amplify.exe")
	build("go", "build", "-o", program, "../../cmd/amplify")
	ends = append(ends, frontEnd{"command", onFiles, command(program).run})
	if !*withBindings {
		return ends
	}

	const source = "../../cmd/libamplify"
	library := filepath.Join(built, "libamplify.so")
	c := driver{args: []string{filepath.Join(built, "driver")}}
	build("go", "build", "-buildmode=c-shared", "-o", library, source)
	build("gcc", "-std=c11", "-Wall", "-Wextra", "-Werror", "-I"+source, "testdata/driver.c",
		"-L"+built, "-lamplify", "-Wl,-rpath,"+built, "-o", c.args[0])
	python := driver{
		args: []string{cmp.Or(os.Getenv("PYTHON"), "python3"), "-B", must(filepath.Abs("testdata/driver.py"))},
		env:  []string{"AMPLIFY_LIBRARY=" + library, "PYTHONPATH=" + filepath.Join(root, "python")},
	}
	return append(ends,
		frontEnd{"C", inLibraries, c.run}, frontEnd{"C in memory", inMemory, c.runInMemory},
		frontEnd{"Python", inLibraries, python.run}, frontEnd{"Python in memory", inMemory, python.runInMemory})
}

// execute returns a program's outputs, and a report that has its status. Its input is key_data.
func execute(c call, env []string, args ...string) (stdout, stderr []byte, r report) {
	var out, errs bytes.Buffer
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Dir, cmd.Env = c.folder, append(os.Environ(), env...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = bytes.NewReader(c.read("key_data")), &out, &errs
	if err := cmd.Run(); err != nil {
		r.Status, r.Error = -1, fmt.Sprintf("%v: %s", err, &errs)
		if exit, ok := errors.AsType[*exec.ExitError](err); ok {
			r.Status = exit.ExitCode()
		}
	}
	return out.Bytes(), errs.Bytes(), r
}

// decode reads the JSON of a program that succeeded, which warnings may precede.
func (r *report) decode(text []byte) {
	if r.Status != 0 {
		return
	}
	start := bytes.Index(append([]byte("\n"), text...), []byte("\n{"))
	if err := json.Unmarshal(text[max(0, start):], r); err != nil {
		r.Status, r.Error = -1, fmt.Sprintf("%v in %s", err, text)
	}
}

// A driver is a program of testdata. It takes a call and its settings, prints JSON, and exits with the status.
type driver struct{ args, env []string }

func (d driver) run(c call) report {
	args := append(slices.Clone(d.args), c.name)
	for name, value := range c.settings {
		args = append(args, name+"="+value)
	}
	stdout, _, r := execute(c, d.env, args...)
	r.decode(stdout)
	return r
}

func (d driver) runInMemory(c call) report {
	if name, ok := map[string]string{"first": "extract", "second": "derive"}[c.name]; ok {
		c.name, c.settings = name, c.settings.with("key= key_data=key ledger=ledger")
	}
	return d.run(c)
}

// A command is the path of the amplify command.
type command string

func (program command) run(c call) report {
	args := []string{string(program)}
	if c.name == "budget" || c.name == "stream" {
		args = append(args, c.name)
	}
	flags := flagsOf(c.name, c.settings)
	if c.name == "second" {
		flags = c.editCommand(flags)
	}
	for name, value := range flags {
		args = append(args, strings.TrimSuffix(name+"="+value, "="))
	}
	stdout, stderr, r := execute(c, nil, append(args, "--json")...)
	if c.name == "stream" {
		check(os.WriteFile(c.path("pad"), stdout, 0o600))
		stdout = stderr
	}
	r.decode(stdout)
	if shown := bytes.Count(stderr, []byte("Warning: ")); r.Status == 0 && shown < len(r.Kinds) {
		r.Status, r.Error = -1, fmt.Sprintf("standard error has only %d of the warnings", shown)
	}
	return r
}

// editCommand returns the flags of the printed command, changed only where the step has settings of its own.
func (c call) editCommand(wanted map[string]string) map[string]string {
	flags := map[string]string{}
	var name string
	for _, word := range strings.Fields(c.command)[1:] {
		if strings.HasPrefix(word, "--") {
			name = word
			flags[name] = ""
		} else {
			flags[name] = strings.Trim(word, `'"`)
		}
	}
	printed := flagsOf(c.name, c.printed)
	for name := range printed {
		if _, ok := wanted[name]; !ok {
			delete(flags, name)
		}
	}
	for name, value := range wanted {
		if old, ok := printed[name]; !ok || old != value {
			flags[name] = value
		}
	}
	return flags
}

// flagsOf returns the flags for some settings. One that takes no value has an empty one.
func flagsOf(call string, s settings) map[string]string {
	flags := map[string]string{}
	for name, value := range s {
		switch {
		case name == "unauthenticated", call == "stream" && (name == "key_data" || name == "pad"):
		case name == "key_data":
			flags["--key"] = "-"
		case name == "pad":
			flags["--out"] = value
		case name == "seed" && call == "first":
			flags["--seed-out"] = value
		case name == "seed" && call == "stream":
			flags["--raw-seed"] = value
		case name == "log2_epsilon":
			flags["--epsilon"] = "2^" + value
		case name == "discard_earlier":
			flags["--discard-earlier"] = ""
		default:
			flags["--"+strings.ReplaceAll(name, "_", "-")] = value
		}
	}
	return flags
}
