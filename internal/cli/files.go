package cli

import (
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/memory"
	"github.com/privamp/privamp/internal/safefile"
)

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

func (s *session) readSeed(name string, r io.Reader, size int64) (*amplify.Seed, error) {
	store, err := s.store(size)
	if err != nil {
		return nil, err
	}
	seed, err := amplify.ReadSeed(s.ctx, store, r, s.options()...)
	if errors.Is(err, amplify.ErrInvalid) {
		err = hint(err, "Give the .seed file that the first party's command wrote.")
	}
	return seed, inFile(name, err)
}
