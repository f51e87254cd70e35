package cli

import (
	"os"

	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/cmd/internal/terms"
	"github.com/privamp/privamp/internal/diag"
)

// warnOfForm passes on a doubt about what was read from a file.
func (s *session) warnOfForm(name string, form keyfile.Form) {
	if doubt := form.Doubt(); doubt != nil {
		s.caution(diag.WarnOf(diag.KeyForm, diag.InFile(terms.DisplayName(name), doubt)))
	}
}

type keyFlags struct {
	Key     string       `group:"Key" placeholder:"FILE" predictor:"file" help:"@key"`
	KeyBits *terms.Count `group:"Key" placeholder:"N" help:"Use only the key's first N bits."`
	terms.Form
}

var keyHelp = helpTexts{
	"key_format": "auto, raw, hex, base64, bits, decimal, npy or json (default: auto).",
	"key_column": "The key's column in a table or an array, or its field in JSON: a name, or a number from 1.",
	"bit_order":  "Which bit of a key's byte or sample comes first: msb or lsb (default: msb).",
	"key":        "The key: raw bytes, hex, base64, bits, a table, a NumPy array or JSON. - is standard input.",
}

func (f *keyFlags) check() error {
	if f.Key == "" {
		return diag.Advise(diag.Invalid("no key is given"), "Name its file with --key, or try `amplify demo`.")
	}
	return nil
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
