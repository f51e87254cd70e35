package cli

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/armor"
	"github.com/privamp/privamp/internal/memory"
	"github.com/privamp/privamp/internal/safefile"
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

// A public is a seed file or a message, ready to be read in its binary form.
type public struct {
	io.Reader
	name  string
	kind  string // as in package armor
	size  int64  // at most, or -1
	armor *armor.Reader
}

// openPublic opens a file of one of the kinds, armored or not.
func (s *session) openPublic(path string, kinds ...string) (*public, error) {
	file, info, err := s.open(path)
	if err != nil {
		return nil, err
	}
	p := &public{Reader: file, name: displayName(path), kind: kinds[0], size: sizeOf(info)}
	start := make([]byte, len("\x89amplify otp"))
	n, err := io.ReadFull(file, start)
	if err != nil && err != io.EOF && err != io.ErrUnexpectedEOF {
		return nil, err
	}
	// A file that can go back stays a file, which spares a copy of it.
	if _, err := file.Seek(int64(-n), io.SeekCurrent); err != nil || p.size < 0 {
		p.Reader = io.MultiReader(bytes.NewReader(start[:n]), file)
	}
	if start[0] == 0x89 {
		if string(start) == "\x89amplify otp" && slices.Contains(kinds, armor.Message) {
			p.kind = armor.Message
		}
		return p, nil
	}
	if p.armor, err = armor.NewReader(p.Reader, kinds...); err != nil {
		return nil, inFile(p.name, err)
	}
	p.Reader, p.kind = p.armor, p.armor.Kind
	return p, nil
}

// finish is for when all of the file has been read.
func (p *public) finish(s *session) {
	if p.armor != nil && p.armor.More {
		s.warn("%s holds more than one block of armor, and only the first was read.", p.name)
	}
}

func (s *session) readSeed(p *public) (*amplify.Seed, error) {
	store, err := s.store(p.size)
	if err != nil {
		return nil, err
	}
	seed, err := amplify.ReadSeed(s.ctx, store, p, s.options()...)
	if errors.Is(err, amplify.ErrInvalid) {
		err = hint(err, "Give the .seed file that the first party's command wrote.")
	}
	p.finish(s)
	return seed, inFile(p.name, err)
}
