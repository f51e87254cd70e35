package cli

import (
	"os"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/internal/diag"
)

// formFlags say how a key is encoded.
type formFlags struct {
	KeyFormat   string `group:"Key" default:"auto" enum:"${key_formats}" placeholder:"FORM" help:"@key_format"`
	BitOrder    string `group:"Key" default:"msb" enum:"msb,lsb" placeholder:"ORDER" help:"@bit_order"`
	SampleWidth *count `group:"Key" placeholder:"W" help:"The key is unsigned numbers, which give W bits each."`
	Column      string `group:"Key" placeholder:"NAME" help:"@key_column"`
	SkipBytes   count  `group:"Key" placeholder:"N" help:"Leave out a header of N bytes."`
}

func (f formFlags) keyOptions() keyfile.Options {
	o := keyfile.Options{
		Format:    keyfile.Format(f.KeyFormat),
		LSBFirst:  f.BitOrder == "lsb",
		Column:    f.Column,
		SkipBytes: int64(f.SkipBytes),
	}
	if f.SampleWidth != nil {
		o.SampleWidth = int(*f.SampleWidth)
	}
	return o
}

func (f formFlags) check() error {
	if f.SampleWidth != nil && (*f.SampleWidth < 1 || *f.SampleWidth > 64) {
		return usage("--sample-width is %d, and must be from 1 to 64", *f.SampleWidth)
	}
	return nil
}

// warnOfForm passes on a doubt about what was read from a file.
func (s *session) warnOfForm(name string, form keyfile.Form) {
	if doubt := form.Doubt(); doubt != nil {
		s.caution(diag.WarnOf(diag.KeyForm, diag.InFile(displayName(name), doubt)))
	}
}

type keyFlags struct {
	Key     string `group:"Key" placeholder:"FILE" predictor:"file" help:"@key"`
	KeyBits *count `group:"Key" placeholder:"N" help:"Use only the key's first N bits."`
	formFlags
}

var keyHelp = helpTexts{
	"key_format": "auto, raw, hex, base64, bits, decimal, npy or json (default: auto).",
	"key_column": "The key's column in a table or an array, or its field in JSON: a name, or a number from 1.",
	"bit_order":  "Which bit of a key's byte or sample comes first: msb or lsb (default: msb).",
	"key":        "The key: raw bytes, hex, base64, bits, a table, a NumPy array or JSON. - is standard input.",
}

func (f *keyFlags) check() error {
	if f.Key == "" {
		return diag.Advise(usage("no key is given"), "Name its file with --key, or try `amplify demo`.")
	}
	if f.KeyBits != nil && (*f.KeyBits == 0 || *f.KeyBits > amplify.MaxKeyBits) {
		return usage("--key-bits is %d, and must be from 1 to %d", *f.KeyBits, amplify.MaxKeyBits)
	}
	return f.formFlags.check()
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
	if f.SampleWidth != nil {
		args = append(args, "--sample-width", f.SampleWidth.String())
	}
	if f.Column != "" {
		args = append(args, "--column", f.Column)
	}
	if f.SkipBytes > 0 {
		args = append(args, "--skip-bytes", f.SkipBytes.String())
	}
	return args
}
