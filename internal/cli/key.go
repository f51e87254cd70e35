package cli

import (
	"io/fs"
	"os"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/keyfile"
)

type keyFlags struct {
	Key     string `group:"Key" placeholder:"FILE" help:"The key, as raw bytes."`
	KeyBits *count `group:"Key" placeholder:"N" help:"Use only the key's first N bits."`
}

// A key is the bits that a command hashes.
type key struct {
	*keyfile.Key
	bits       int
	name, form string
	file       *os.File
	info       fs.FileInfo // of the file when it was opened
}

func (f *keyFlags) open(s *session) (*key, error) {
	if f.Key == "" {
		return nil, hint(usage("no key is given"), "Name its file with --key, or try `amplify demo`.")
	}
	file, info, err := s.open(f.Key)
	if err != nil {
		return nil, err
	}
	read, err := keyfile.Read(file)
	if err != nil {
		return nil, inFile(f.Key, err)
	}
	bits := read.Bits
	switch {
	case bits == 0:
		return nil, hint(usage("%s is empty", f.Key), "Check that the key was saved to it.")
	case f.KeyBits != nil && (*f.KeyBits == 0 || int64(*f.KeyBits) > bits):
		return nil, usage("--key-bits is %d, and must be from 1 to the %d bits in %s", *f.KeyBits, bits, f.Key)
	case f.KeyBits != nil:
		bits = int64(*f.KeyBits)
	}
	if bits > amplify.MaxKeyBits {
		return nil, hint(usage("%s has %d bits, and the limit is %d", f.Key, bits, amplify.MaxKeyBits), "Use a part of it with --key-bits.")
	}
	return &key{read, int(bits), f.Key, read.Form, file, info}, nil
}

// checkUnchanged guards against a key that is written to between one reading and the next, which
// could give a pad that the confirmation does not cover.
func (k *key) checkUnchanged() error {
	now, err := k.file.Stat()
	if err == nil && k.info.Mode().IsRegular() && (now.Size() != k.info.Size() || !now.ModTime().Equal(k.info.ModTime())) {
		return hint(usage("%s changed while it was being read", k.name), "Wait until it is complete.")
	}
	return err
}

func (f *keyFlags) args() (args []string) {
	if f.KeyBits != nil {
		args = append(args, "--key-bits", f.KeyBits.String())
	}
	return args
}
