package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/safefile"
)

type extractCommand struct {
	keyFlags
	padFlags
	Out string `short:"o" placeholder:"FILE" help:"Write the pad here (default: the key's name with .pad, in this folder)."`
	familyFlag

	SeedOut    string `group:"First party" placeholder:"FILE" help:"Write the seed file here (default: the key's name with .seed, in this folder)."`
	SeedSource string `group:"First party" placeholder:"FILE" help:"Draw the seed from this source of true random bytes (default: the system's generator)."`

	Seed        string       `group:"Second party" placeholder:"FILE" help:"The first party's seed file."`
	Fingerprint *fingerprint `group:"Second party" placeholder:"HEX" help:"The seed's fingerprint, received over a channel that you trust."`
}

func (*extractCommand) Help() string {
	return `The first party makes the secret secret.pad and the public secret.seed:

    amplify --key secret.bin --leak 200

The second party gets the seed file, and makes the same pad:

    amplify --key secret.bin --leak 200 --seed secret.seed`
}

// A fingerprint is 32 hexadecimal digits, however they were grouped.
type fingerprint string

var fingerprintForm = regexp.MustCompile(`^[0-9a-f]{32}$`)

func (f *fingerprint) UnmarshalText(text []byte) error {
	*f = fingerprint(strings.NewReplacer("-", "", ":", "", " ", "").Replace(strings.ToLower(string(text))))
	if !fingerprintForm.MatchString(string(*f)) {
		return errors.New("a fingerprint is 32 hexadecimal digits; give all that the first party's report shows")
	}
	return nil
}

// An extraction is one party's run.
type extraction struct {
	*extractCommand
	*session
	key  *key
	plan *amplify.Plan
	seed *amplify.Seed
}

func (c *extractCommand) Run(s *session) error {
	if err := c.checkRole(); err != nil {
		return err
	}
	key, err := c.keyFlags.open(s)
	if err != nil {
		return err
	}
	if c.OutBits != nil && *c.OutBits%8 != 0 {
		return usage("--out-bits is %d, and must be a multiple of 8: a zero-filled last byte is not secret", *c.OutBits)
	}
	stem := filepath.Base(key.name)
	stem = cmp.Or(strings.TrimSuffix(stem, filepath.Ext(stem)), stem)
	c.Out = cmp.Or(c.Out, stem+".pad")

	e := &extraction{extractCommand: c, session: s, key: key}
	if c.Seed == "" {
		c.SeedOut = cmp.Or(c.SeedOut, stem+".seed")
		err = e.first()
	} else {
		err = e.second()
	}
	if errors.Is(err, amplify.ErrImplausibleKey) || errors.Is(err, amplify.ErrKeysDiffer) {
		return inFile(key.name, err)
	} else if err != nil {
		return err
	}
	return e.report()
}

func (c *extractCommand) checkRole() error {
	if c.Seed == "" && c.Fingerprint != nil {
		return usage("--fingerprint is for the second party, and needs --seed")
	}
	if c.Seed != "" && (c.SeedOut != "" || c.SeedSource != "") {
		return usage("--seed-out and --seed-source are for the first party, and do not go with --seed")
	}
	return nil
}

func (e *extraction) first() (err error) {
	if e.plan, err = e.padFlags.plan(e.key.bits, amplify.UseFamily(e.family())); err != nil {
		return e.tooShort(err)
	}
	opts := e.options()
	if e.SeedSource != "" {
		source, info, err := e.session.open(e.SeedSource)
		if err != nil {
			return err
		}
		if os.SameFile(info, e.key.info) {
			return hint(usage("--seed-source is the key itself"), "The seed is published, and must be independent of the key.")
		}
		opts = append(opts, amplify.WithSeedSource(source))
	}
	if filepath.Clean(e.Out) == filepath.Clean(e.SeedOut) {
		return usage("--out and --seed-out both name %s", e.Out)
	}
	pad, err := e.create(e.Out, "--out", safefile.Secret)
	if err != nil {
		return err
	}
	seedFile, err := e.create(e.SeedOut, "--seed-out", safefile.Public)
	if err != nil {
		return err
	}
	if e.seed, err = e.plan.ExtractTo(e.ctx, pad, seedFile, e.key, opts...); err != nil {
		return err
	}
	return e.publish(pad, seedFile)
}

func (e *extraction) second() error {
	entropy, err := e.entropy(e.key.bits)
	if err != nil {
		return err
	}
	if err := e.receiveSeed(); err != nil {
		return err
	}
	if e.plan, err = e.seed.Plan(entropy, e.padFlags.planOptions()...); errors.Is(err, amplify.ErrNotEnoughEntropy) {
		return hint(fmt.Errorf("%s asks for more than your own budget allows: %w", e.Seed, err),
			"Agree on the leak and --epsilon with the first party, who must then make a shorter pad.")
	} else if err != nil {
		return err
	}
	pad, err := e.create(e.Out, "--out", safefile.Secret)
	if err != nil {
		return err
	}
	if err := e.plan.DeriveTo(e.ctx, pad, e.key, e.seed, e.options()...); err != nil {
		return err
	}
	return e.publish(pad)
}

// receiveSeed reads the seed file, and checks that it is the one meant.
func (e *extraction) receiveSeed() error {
	name := e.Seed
	file, info, err := e.session.open(name)
	if err != nil {
		return err
	}
	if e.seed, err = e.readSeed(name, file, sizeOf(info)); err != nil {
		return err
	}
	h := e.seed.Header()
	switch {
	case e.Fingerprint != nil && string(*e.Fingerprint) != e.seed.Fingerprint():
		return hint(checkFailed("%s does not have the fingerprint given: it was altered, or is another seed file", name),
			"Check the fingerprint with the first party, and have the file sent again.")
	case h.KeyBits != e.key.bits:
		return hint(usage("%s is for a key of %d bits, and %s has %d", name, h.KeyBits, e.key.name, e.key.bits),
			"Check that both parties use the same key, and the same --key-bits.")
	case e.Family != nil && *e.Family != h.Family:
		return hint(usage("%s is for the family %v, not %v", name, h.Family, *e.Family), "Leave out --family: the seed file names it.")
	case e.Fingerprint == nil:
		e.warn("the seed is not authenticated: before you use the pad, compare the fingerprint over a channel that you trust.")
	}
	return nil
}

func (e *extraction) tooShort(err error) error {
	if errors.Is(err, amplify.ErrNotEnoughEntropy) {
		return fmt.Errorf("%s is too short for this: %w", e.key.name, err)
	}
	return err
}

func (e *extraction) publish(files ...*safefile.File) error {
	if err := e.key.checkUnchanged(); err != nil {
		return err
	}
	return safefile.Publish(files...)
}

func (e *extraction) report() error {
	b := e.plan.Budget()
	if b.ConfirmBits == 0 {
		e.warn("with no confirmation bits, nothing shows whether the two keys are equal.")
	}
	fields := struct {
		amplify.Budget
		Role        string   `json:"role"`
		KeyFormat   string   `json:"key_format"`
		Kernel      string   `json:"kernel"`
		Fingerprint string   `json:"fingerprint"`
		Pad         string   `json:"pad"`
		Seed        string   `json:"seed"`
		Command     string   `json:"command,omitempty"`
		Warnings    []string `json:"warnings,omitempty"`
	}{b, "first", e.key.form, e.kernel, e.seed.Fingerprint(), e.Out, e.SeedOut, "", e.warnings}
	if e.Seed != "" {
		fields.Role, fields.Seed = "second", e.Seed
	}

	var r report
	r.budget(b, e.key.name+", "+e.key.form, "pad", fmt.Sprintf("%s, %d bytes", e.Out, b.OutputBits/8))
	r.field("Seed", "%s, %d bits of %v", fields.Seed, b.SeedBits, b.Family)
	r.field("Fingerprint", "%s", grouped(fields.Fingerprint))
	r.line("")
	if e.Seed == "" {
		fields.Command = commandLine(e.secondCommand()...)
		r.line("Send %s to the other party, and this command over a channel that you trust:", e.SeedOut)
		r.line("  %s", fields.Command)
	} else if b.ConfirmBits > 0 {
		r.line("The keys agree, and %s is the first party's pad.", e.Out)
	}
	return e.print(&r, fields)
}

func (e *extraction) secondCommand() []string {
	return slices.Concat(
		[]string{"amplify", "--key", filepath.Base(e.key.name)}, e.keyFlags.args(), e.entropyFlags.args(),
		[]string{"--seed", filepath.Base(e.SeedOut), "--fingerprint", grouped(e.seed.Fingerprint())})
}
