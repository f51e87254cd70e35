package cli

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/otp"
)

type extractCommand struct {
	keyFlags
	padFlags
	Out string `short:"o" placeholder:"FILE" predictor:"file" help:"Write the pad here (default: the key's name with .pad, in this folder)."`
	familyFlag
	AuthPad        string `placeholder:"PAD" predictor:"file" help:"Tag the seed file with this earlier pad, or verify its tag."`
	DiscardEarlier bool   `help:"Declare that all earlier pads from this key were destroyed unused."`

	ReplyShare *share `group:"First party" placeholder:"SHARE" help:"Keep this share of the pad, such as 50%, for the second party's messages (default: none)."`
	Armor      bool   `group:"First party" help:"Write the seed file as text, for mail."`
	SeedOut    string `group:"First party" placeholder:"FILE" predictor:"file" help:"Write the seed file here (default: the key's name with .seed, in this folder)."`
	SeedSource string `group:"First party" placeholder:"FILE" predictor:"file" help:"Draw the seed from this source of true random bytes (default: the system's generator)."`

	Seed        string       `group:"Second party" placeholder:"FILE" predictor:"file" help:"The first party's seed file."`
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

func (c *extractCommand) Run(s *session) error {
	if c.Seed == "" && c.Fingerprint != nil {
		return usage("--fingerprint is for the second party, and needs --seed")
	}
	if c.Seed != "" && (c.SeedOut != "" || c.SeedSource != "") {
		return usage("--seed-out and --seed-source are for the first party, and do not go with --seed")
	}
	if c.OutBits != nil && *c.OutBits%8 != 0 {
		return usage("--out-bits is %d, and must be a multiple of 8: a zero-filled last byte is not secret", *c.OutBits)
	}
	if err := refusePad("--key", c.Key); err != nil {
		return err
	}
	key, err := c.keyFlags.open(s)
	if err != nil {
		return err
	}
	e := &extraction{extractCommand: c, session: s, key: key, role: otp.First}
	if e.stated, err = c.entropy(key.bits); err != nil {
		return err
	}
	if err := e.openAuthPad(); err != nil {
		return err
	}
	if err := e.openLedger(); err != nil {
		return err
	}

	stem := filepath.Base(c.Key)
	if stem = cmp.Or(strings.TrimSuffix(stem, filepath.Ext(stem)), stem); c.Key == "-" {
		stem = "key"
	}
	c.Out = cmp.Or(c.Out, stem+".pad")
	if c.Seed == "" {
		c.SeedOut = cmp.Or(c.SeedOut, stem+".seed")
		err = e.first()
	} else {
		e.role = otp.Second
		err = e.second()
	}
	if errors.Is(err, amplify.ErrImplausibleKey) || errors.Is(err, amplify.ErrKeysDiffer) {
		return inFile(key.name, err)
	} else if err != nil {
		return err
	}
	return s.afterOutputs(e.report())
}

func (e *extraction) report() error {
	b := e.plan.Budget()
	if b.ConfirmBits == 0 {
		e.warn("with no confirmation bits, nothing shows whether the two keys are equal.")
	}
	fields := struct {
		amplify.Budget
		Role        otp.Role       `json:"role"`
		ReceiveOnly bool           `json:"receive_only"`
		KeyFormat   keyfile.Format `json:"key_format"`
		Kernel      string         `json:"kernel"`
		Fingerprint string         `json:"fingerprint"`
		Pad         string         `json:"pad"`
		Seed        string         `json:"seed"`
		Command     string         `json:"command,omitempty"`
		Warnings    []string       `json:"warnings,omitempty"`
	}{b, e.role, e.receiveOnly, e.key.Format, e.kernel, e.seed.Fingerprint(), e.Out, cmp.Or(e.Seed, e.SeedOut), "", e.warnings}

	var r report
	padNote := fmt.Sprintf("%s, %d bytes", e.Out, b.OutputBits/8)
	if b.ReplyBytes > 0 {
		padNote += fmt.Sprintf(", of which %d for replies", b.ReplyBytes)
	}
	r.budget(b, useColour(e.stdout), e.key.name+", "+e.key.Description, padNote)
	r.field("Seed", "%s, %d bits of %v", fields.Seed, b.SeedBits, b.Family)
	r.field("Fingerprint", "%s", grouped(fields.Fingerprint))
	if e.authPad != nil {
		r.field("Tag", "%s with %s", map[otp.Role]string{otp.First: "made", otp.Second: "verified"}[e.role], e.AuthPad)
	}
	r.line("")
	if e.role == otp.First {
		fields.Command = commandLine(e.secondCommand()...)
		if e.authPad != nil {
			r.line("Send %s to the other party, who runs:", e.SeedOut)
		} else {
			r.line("Send %s to the other party, and this command over a channel that you trust:", e.SeedOut)
		}
		r.line("  %s", fields.Command)
	} else if b.ConfirmBits > 0 {
		r.line("The keys agree, and %s is the first party's pad.", e.Out)
	}
	return e.print(&r, fields)
}

func (e *extraction) secondCommand() []string {
	vouch := []string{"--fingerprint", grouped(e.seed.Fingerprint())}
	if e.authPad != nil {
		vouch = []string{"--auth-pad", filepath.Base(e.AuthPad)}
	}
	return slices.Concat([]string{"amplify", "--key", filepath.Base(e.Key)}, e.keyFlags.args(), e.padFlags.args(),
		[]string{"--seed", filepath.Base(e.SeedOut)}, vouch)
}
