package cli

import (
	"cmp"
	"errors"
	"io/fs"
	"os"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/internal/system/memory"
)

// formFlags say how a key is written down.
type formFlags struct {
	KeyFormat string `group:"Key" default:"auto" enum:"auto,raw,hex,base64,bits,npy,json" placeholder:"FORM" help:"auto, raw, hex, base64, bits, npy, or json for ETSI GS QKD 014 (default: auto)."`
	BitOrder  string `group:"Key" default:"msb" enum:"msb,lsb" placeholder:"ORDER" help:"Which bit of a key's byte comes first: msb or lsb (default: msb)."`
}

func (f formFlags) keyOptions() keyfile.Options {
	return keyfile.Options{Format: keyfile.Format(f.KeyFormat), LSBFirst: f.BitOrder == "lsb"}
}

type keyFlags struct {
	Key     string `group:"Key" placeholder:"FILE" predictor:"file" help:"The key: raw bytes, hex, base64, bits, a NumPy array or JSON. - is standard input."`
	KeyBits *count `group:"Key" placeholder:"N" help:"Use only the key's first N bits."`
	formFlags
}

// A key is the bits that a command hashes.
type key struct {
	*keyfile.Key
	bits int
	name string
	file *os.File
	info fs.FileInfo // of the file when it was opened
}

// readBits reads a key or a bare seed, and counts the memory that it takes.
func (s *session) readBits(file *os.File, o keyfile.Options) (*keyfile.Key, error) {
	// The work needs some memory too, unless it is to be very slow.
	const most = amplify.MaxKeyBits / 8
	o.MaxBytes = memory.Allowed(2*most, 0) / 2
	if s.MaxMemory > 0 {
		o.MaxBytes = min(o.MaxBytes, max(1<<20, int64(s.MaxMemory)-baseBytes-s.heldBytes))
	}
	o.Progress = s.progress.of("Reading")
	k, err := keyfile.Read(file, o)
	if errors.Is(err, keyfile.ErrTooLong) {
		return nil, hint(usage("it has to be held in memory, and is longer than the %s that there is room for", memory.Format(o.MaxBytes)),
			"A file of raw bytes is read in pieces, and needs no memory. --key-bits takes only the start of a pipe.")
	} else if errors.Is(err, keyfile.ErrEndless) {
		return nil, hint(usage("%v", err), "Say how much to read with --key-bits.")
	} else if err != nil {
		return nil, err
	}
	s.closeLater(k)
	s.heldBytes += k.HeldBytes()
	return k, nil
}

func (f *keyFlags) open(s *session) (*key, error) {
	if f.Key == "" {
		return nil, hint(usage("no key is given"), "Name its file with --key, or try `amplify demo`.")
	}
	file, info, err := s.open(f.Key)
	if err != nil {
		return nil, err
	}
	name, o := displayName(f.Key), f.keyOptions()
	if f.KeyBits != nil {
		if o.WantBits = int64(*f.KeyBits); o.WantBits == 0 || o.WantBits > amplify.MaxKeyBits {
			return nil, usage("--key-bits is %d, and must be from 1 to %d", o.WantBits, amplify.MaxKeyBits)
		}
	}
	read, err := s.readBits(file, o)
	if err != nil {
		return nil, inFile(name, err)
	}
	bits := cmp.Or(o.WantBits, read.Bits)
	switch {
	case read.Bits == 0:
		return nil, hint(usage("%s is empty", name), "Check that the key was saved to it.")
	case bits > read.Bits:
		return nil, usage("--key-bits is %d, and that is more than the %d bits in %s, read as %s", bits, read.Bits, name, read.Description)
	case bits > amplify.MaxKeyBits:
		return nil, hint(usage("%s has %d bits, and the limit is %d", name, bits, amplify.MaxKeyBits), "Use a part of it with --key-bits.")
	}
	return &key{read, int(bits), name, file, info}, nil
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

// blame names the true cause of a failed self-check, if that is a change to the key's file.
func (k *key) blame(err error) error {
	if errors.Is(err, amplify.ErrSelfCheck) {
		return cmp.Or(k.checkUnchanged(), err)
	}
	return err
}

func (f *keyFlags) args() (args []string) {
	if f.KeyBits != nil {
		args = append(args, "--key-bits", f.KeyBits.String())
	}
	if f.KeyFormat != string(keyfile.Auto) {
		args = append(args, "--key-format", f.KeyFormat)
	}
	if f.BitOrder != "msb" {
		args = append(args, "--bit-order", f.BitOrder)
	}
	return args
}
