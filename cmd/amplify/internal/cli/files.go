package cli

import (
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/padstate"
	"github.com/privamp/privamp/internal/system/memory"
	"github.com/privamp/privamp/internal/system/safefile"
)

// open opens a file to read until the command ends. "-" is standard input, which one flag can have.
func (s *session) open(path string) (file *os.File, info fs.FileInfo, err error) {
	if path != "-" {
		if file, err = os.Open(path); err != nil {
			return nil, nil, err
		}
		s.closeLater(file)
	} else if file, s.stdin = s.stdin, nil; file == nil {
		return nil, nil, usage("standard input can serve only one input")
	}
	if info, err = file.Stat(); err == nil && info.IsDir() {
		err = hint(usage("%s is a folder", displayName(path)), "Name a file in it.")
	}
	return file, info, err
}

func displayName(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

// create starts an output, whose name the user can change with a flag.
func (s *session) create(path, flag string, mode fs.FileMode) (*safefile.File, error) {
	if path == "-" {
		return nil, usage("%s needs the name of a file", flag)
	}
	file, err := safefile.Create(path, mode)
	if errors.Is(err, fs.ErrExist) {
		return nil, hint(usage("%s already exists, and nothing is ever overwritten", path), "Move it away, or choose another name with %s.", flag)
	} else if err != nil {
		return nil, err
	}
	s.closeLater(file)
	return file, nil
}

// store returns a private place for about size bytes of public data: memory where there is plenty,
// or else a scratch file. A negative size is unknown.
func (s *session) store(size int64) (amplify.SeedFile, error) {
	const small = 1 << 20 // part of baseBytes
	if 0 <= size && (size <= small || s.MaxMemory == 0 && memory.Allowed(5*size, 0) == 5*size) {
		return new(memory.Buffer), nil
	}
	// The folder for temporary files is often memory, so it is the second choice.
	file, err := safefile.Scratch(".")
	if err != nil {
		if file, err = safefile.Scratch(os.TempDir()); err != nil {
			return nil, err
		}
	}
	s.closeLater(file)
	return file, nil
}

// sizeOf returns a file's size, or -1 for a pipe or a device.
func sizeOf(info fs.FileInfo) int64 {
	if !info.Mode().IsRegular() {
		return -1
	}
	return info.Size()
}

// A finishing is an output with a last step, which is its Sync.
type finishing struct {
	io.Writer
	finish func() error
}

func (f finishing) Sync() error { return f.finish() }

// output starts the output of -o, where "-" is standard output.
func (s *session) output(path string, mode fs.FileMode) (finishing, error) {
	if path == "-" {
		if isTerminal(s.stdout) {
			s.progress.stop() // it would be mixed up with the output
		}
		return finishing{s.stdout, func() error { return safefile.SyncIfAble(s.stdout) }}, nil
	}
	file, err := s.create(path, "-o", mode)
	return finishing{file, func() error { return safefile.Publish(file) }}, err
}

// pathOf gives standard input a name, which on Linux leads to the file behind it.
func pathOf(path string) string {
	if path == "-" {
		return "/proc/self/fd/0"
	}
	return path
}

// refusePad refuses a pad that is in use as an input, since its state would not show those bytes as spent.
func refusePad(flag, path string) error {
	name, err := safefile.Resolve(pathOf(path), padstate.Suffix)
	if _, missing := os.Lstat(name + padstate.Suffix); err != nil || missing != nil {
		return nil
	}
	if err := refuseOverlong(name); err != nil {
		return err
	}
	return hint(usage("%s is a pad that messages can be sent with, so %s would use its bytes twice", displayName(path), flag),
		"If it is never to be used for messages, both parties delete its state file first.")
}

// openSeeds opens a file of bytes that are public, and so must not be the key or a pad.
func (s *session) openSeeds(flag, path string, key fs.FileInfo) (*os.File, fs.FileInfo, error) {
	file, info, err := s.open(path)
	if err != nil {
		return nil, nil, err
	}
	if os.SameFile(info, key) && info.Mode()&fs.ModeCharDevice == 0 { // a device gives new bytes each time
		return nil, nil, hint(usage("%s is the key itself", flag), "The seed is public, and must be independent of the key.")
	}
	return file, info, refusePad(flag, path)
}
