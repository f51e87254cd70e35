package cli

import (
	"os"

	"github.com/alecthomas/kong"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/internal/errkind"
)

// formFlags say how a key is encoded.
type formFlags struct {
	KeyFormat string `group:"Key" default:"auto" enum:"${key_formats}" placeholder:"FORM" help:"${key_format}"`
	BitOrder  string `group:"Key" default:"msb" enum:"msb,lsb" placeholder:"ORDER" help:"${bit_order}"`
}

func (f formFlags) keyOptions() keyfile.Options {
	return keyfile.Options{Format: keyfile.Format(f.KeyFormat), LSBFirst: f.BitOrder == "lsb"}
}

type keyFlags struct {
	Key     string `group:"Key" placeholder:"FILE" predictor:"file" help:"${key}"`
	KeyBits *count `group:"Key" placeholder:"N" help:"Use only the key's first N bits."`
	formFlags
}

var keyHelp = kong.Vars{
	"key_formats": "auto,raw,hex,base64,bits,npy,json",
	"key_format":  "auto, raw, hex, base64, bits, npy, or json for ETSI GS QKD 014 (default: auto).",
	"bit_order":   "Which bit of a key's byte comes first: msb or lsb (default: msb).",
	"key":         "The key: raw bytes, hex, base64, bits, a NumPy array or JSON. - is standard input.",
}

func (f *keyFlags) check() error {
	if f.Key == "" {
		return errkind.Advise(usage("no key is given"), "Name its file with --key, or try `amplify demo`.")
	}
	if f.KeyBits != nil && (*f.KeyBits == 0 || *f.KeyBits > amplify.MaxKeyBits) {
		return usage("--key-bits is %d, and must be from 1 to %d", *f.KeyBits, amplify.MaxKeyBits)
	}
	return nil
}

// wantedBits returns 0 for the whole key.
func (f *keyFlags) wantedBits() int {
	if f.KeyBits == nil {
		return 0
	}
	return int(*f.KeyBits)
}

// readBits reads a key or a bare seed, and counts the memory that it takes.
func (s *session) readBits(file *os.File, o keyfile.Options) (*keyfile.Key, error) {
	if s.MaxMemory > 0 {
		const least = 1 << 20 // part of baseBytes
		o.MaxBytes = max(least, s.memoryLeft())
	}
	o.Progress = s.progress.of("Reading")
	k, err := keyfile.Read(file, o)
	if err != nil {
		return nil, err
	}
	s.closeLater(k)
	s.heldBytes += k.HeldBytes()
	return k, nil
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
