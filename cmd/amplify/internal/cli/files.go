package cli

import (
	"fmt"
	"io/fs"
	"os"
	"strings"
	"time"

	"github.com/privamp/privamp/cmd/internal/terms"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/system/safefile"
)

// open opens a file to read until the command ends. "-" is standard input, which only one flag can use.
func (s *session) open(path string) (*os.File, error) {
	file := s.stdin
	switch {
	case path != "-":
		opened, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		s.closeLater(opened)
		file = opened
	case file == nil:
		return nil, diag.Invalid("standard input can serve only one input")
	default:
		s.stdin = nil
		s.prompt(file)
	}
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return nil, diag.Advise(diag.Invalid("%s is a folder", terms.DisplayName(path)), "Name a file in it.")
	}
	return file, nil
}

// prompt tells a person who is watching that the command waits for what they type.
func (s *session) prompt(stdin *os.File) {
	if !isTerminal(stdin) || !isTerminal(s.stderr) {
		return
	}
	end := "Ctrl-D"
	if onWindows {
		end = "Ctrl-Z and Enter"
	}
	fmt.Fprintf(s.stderr, "Reading standard input from the terminal. End it with %s on a line of its own.\n", end)
}

// pipePatience is how long a key may take to arrive before the command says what it waits for.
const pipePatience = 5 * time.Second

// noticeLongKey tells a person who is watching why a pipe of unknown length holds the command up, unless stop is called
// first. A table can take minutes to fill the memory.
func (s *session) noticeLongKey(f *keyFlags) (stop func()) {
	info, err := os.Stat(f.Key)
	if f.Key == "-" {
		info, err = s.stdin.Stat()
	}
	if err != nil || info.Mode()&(fs.ModeNamedPipe|fs.ModeSocket) == 0 || f.KeyBits != nil || !isTerminal(s.stderr) {
		return func() {}
	}
	timer := time.AfterFunc(pipePatience, func() {
		fmt.Fprintln(s.stderr, "Still reading the key. If it never ends, say how much to read with --key-bits.")
	})
	return func() { timer.Stop() }
}

// needsFile refuses "-" for an output that cannot be standard output.
func needsFile(flag, path string) error {
	if path == "-" {
		return diag.Invalid("%s needs the name of a file", flag)
	}
	return nil
}

// create starts an output, whose name the user can change with a flag.
func (s *session) create(path, flag string, mode fs.FileMode) (*safefile.File, error) {
	if err := needsFile(flag, path); err != nil {
		return nil, err
	}
	file, err := safefile.Create(path, mode)
	if err != nil {
		return nil, safefile.ExplainExisting(err, diag.Setting{Name: strings.TrimPrefix(flag, "--")})
	}
	s.closeLater(file)
	return file, nil
}

// output starts the output of -o, where "-" is standard output.
func (s *session) output(path string, mode fs.FileMode) (safefile.Finishing, error) {
	if path == "-" {
		if isTerminal(s.stdout) {
			s.progress.stop() // it would be mixed up with the output
		}
		sync := func() error { return safefile.SyncIfAble(s.stdout) }
		return safefile.Finishing{Writer: s.stdout, Finish: sync}, nil
	}
	file, err := s.create(path, "--out", mode)
	return file.PublishOnSync(), err
}
