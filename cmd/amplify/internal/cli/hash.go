package cli

import (
	"cmp"

	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/cmd/internal/terms"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/system/safefile"
)

type hashCommand struct {
	keyFlags
	terms.Function
	RawSeed string      `required:"" placeholder:"FILE" predictor:"file" help:"@hash_raw_seed"`
	OutBits terms.Count `required:"" placeholder:"M" help:"The length of the output, from 1 to that of the key."`
	Out     string      `required:"" short:"o" placeholder:"FILE" predictor:"file" help:"@hash_out"`
}

var hashHelp = helpTexts{
	"hash_raw_seed": "The bare seed, of exactly the length that the family needs.",
	"hash_out":      "Write the output here, as raw bytes.",
}

func (*hashCommand) Help() string {
	return `Nothing says that the output is secret: that is for the caller to account for. Example:

    amplify hash --family toeplitz --key key.bin --raw-seed seed.bin --out-bits 1000 --out out.bin`
}

// hashFields is the JSON report of the hash command.
type hashFields struct {
	Family     string         `json:"family"`
	FieldBits  *terms.Count   `json:"field_bits,omitempty"`
	KeyBits    int            `json:"key_bits"`
	OutputBits int            `json:"output_bits"`
	SeedBits   int            `json:"seed_bits"`
	KeyFormat  keyfile.Format `json:"key_format"`
	Kernel     string         `json:"kernel"`
}

func (c *hashCommand) Run(s *session) error {
	family, err := c.Bare()
	if err != nil {
		return err
	}
	key, keyBits, err := c.readKey(s)
	if err != nil {
		return err
	}
	outBits := int(c.OutBits)
	seedBits, err := family.SeedBits(keyBits, outBits)
	if err != nil {
		return err
	}
	seed, err := s.openRawSeed(c.RawSeed, seedBits)
	if err != nil {
		return err
	}
	out, err := s.create(c.Out, "--out", safefile.Secret)
	if err != nil {
		return err
	}
	err = family.HashTo(s.ctx, out, key, seed, keyBits, outBits, s.options(s.showing("Hashing"))...)
	// A key that changed during the run also fails the self-check, so report the change first.
	changed := diag.InFile(terms.DisplayName(c.Key), key.CheckUnchanged())
	if err := cmp.Or(changed, err); err != nil {
		return err
	}
	if err := safefile.Publish(out); err != nil {
		return err
	}

	var r report
	r.field("Key", "%s, %d bits, %s", terms.DisplayName(c.Key), keyBits, key.Description)
	r.field("Seed", "%s, %d bits of %v", c.RawSeed, seedBits, family)
	r.field("Output", "%s, %d bits", c.Out, outBits)
	fields := hashFields{
		Family:     family.String(),
		FieldBits:  c.FieldBits,
		KeyBits:    keyBits,
		OutputBits: outBits,
		SeedBits:   seedBits,
		KeyFormat:  key.Format,
		Kernel:     s.kernel,
	}
	return s.afterOutputs(s.print(&r, fields))
}

// readKey returns the key, and how many of its bits to use.
func (c *hashCommand) readKey(s *session) (*keyfile.Key, int, error) {
	t := terms.Terms{Form: c.Form, KeyBits: c.KeyBits}
	o, wantedBits, err := t.Reading()
	if err := cmp.Or(c.check(), err); err != nil {
		return nil, 0, err
	}
	defer s.noticeLongKey(&c.keyFlags)()
	file, err := s.open(c.Key)
	if err != nil {
		return nil, 0, err
	}
	o.WantBits = int64(wantedBits)
	key, err := s.readBits(file, o)
	if err != nil {
		return nil, 0, diag.InFile(terms.DisplayName(c.Key), err)
	}
	s.warnOfForm(c.Key, key.Form)
	bits, err := key.Use(wantedBits)
	return key, bits, diag.InFile(terms.DisplayName(c.Key), err)
}
