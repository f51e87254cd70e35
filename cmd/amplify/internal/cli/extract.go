package cli

import (
	"cmp"
	"path/filepath"
	"strings"

	"github.com/privamp/privamp/amplify/party"
	"github.com/privamp/privamp/cmd/internal/terms"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/otp"
)

type extractCommand struct {
	keyFlags
	terms.Entropy
	terms.Link
	Out string `short:"o" placeholder:"FILE" predictor:"file" help:"@extract_out"`
	familyFlag
	AuthPad        string `placeholder:"PAD" predictor:"file" help:"@extract_auth_pad"`
	DiscardEarlier bool   `help:"Declare that all earlier pads from this key were destroyed unused."`
	Block          string `placeholder:"NAME" help:"@extract_block"`

	ReplyShare *terms.Share `group:"First party" placeholder:"SHARE" help:"@extract_reply_share"`
	Armor      bool         `group:"First party" help:"Write the seed file as text, for mail."`
	SeedOut    string       `group:"First party" placeholder:"FILE" predictor:"file" help:"@extract_seed_out"`
	SeedSource string       `group:"First party" placeholder:"FILE" predictor:"file" help:"@extract_seed_source"`

	Seed        string `group:"Second party" placeholder:"FILE" predictor:"file" help:"The first party's seed file."`
	Fingerprint string `group:"Second party" placeholder:"HEX" help:"@extract_fingerprint"`
	Earlier     string `group:"Second party" placeholder:"ACCOUNT" help:"@extract_earlier"`
}

var extractHelp = helpTexts{
	"extract_out":         "Write the pad here (default: the key's name with .pad, in this folder).",
	"extract_auth_pad":    "Tag the seed file with this earlier pad, or verify its tag.",
	"extract_reply_share": "Keep this share of the pad, such as 50%, for the second party's messages (default: none).",
	"extract_seed_out":    "Write the seed file here (default: the key's name with .seed, in this folder).",
	"extract_seed_source": "Draw the seed from this source of true random bytes (default: the system's generator).",
	"extract_fingerprint": "The seed's fingerprint, received over a channel that you trust.",
	"extract_block":       "Name the key's block, so that the ledger tells it from others, even once corrected.",
	"extract_earlier":     "What earlier runs gave away, as the first party's report has it.",
}

func (*extractCommand) Help() string {
	return `The first party makes a pad and the public secret.seed, which the second needs:

    amplify --key secret.bin --leak 200
    amplify --key secret.bin --leak 200 --seed secret.seed`
}

func (c *extractCommand) Run(s *session) error {
	if err := c.check(); err != nil {
		return err
	}
	c.nameOutputs()
	t := c.terms(s)
	result, err := c.step(s, t)
	if err != nil {
		return err
	}
	s.caution(result.Cautions...)
	return s.afterOutputs(c.report(s, t, result))
}

func (c *extractCommand) check() error {
	switch {
	case c.Seed == "" && c.Fingerprint != "":
		return diag.Invalid("--fingerprint is for the second party, and needs --seed")
	case c.Seed != "" && (c.SeedOut != "" || c.SeedSource != ""):
		return diag.Invalid("--seed-out and --seed-source are for the first party, and do not go with --seed")
	case c.Seed != "" && c.Errors != nil:
		return diag.Invalid("--errors is for the first party, and not for --seed: the seed file has the syndrome")
	}
	return cmp.Or(c.keyFlags.check(), needsFile("--out", c.Out), needsFile("--seed-out", c.SeedOut))
}

// nameOutputs derives the default output names from the name of the key.
func (c *extractCommand) nameOutputs() {
	stem := "key"
	if c.Key != "-" {
		base := filepath.Base(c.Key)
		stem = cmp.Or(strings.TrimSuffix(base, filepath.Ext(base)), base)
	}
	c.Out = cmp.Or(c.Out, stem+".pad")
	if c.Seed == "" {
		c.SeedOut = cmp.Or(c.SeedOut, stem+".seed")
	}
}

func (c *extractCommand) terms(s *session) *terms.Terms {
	return &terms.Terms{
		Entropy: c.Entropy, Link: c.Link, Form: c.Form, Function: c.function(), Work: s.work(),
		KeyBits: c.KeyBits, ReplyShare: c.ReplyShare, Armor: c.Armor,
		Block: c.Block, Earlier: c.Earlier, DiscardEarlier: c.DiscardEarlier,
		SeedSource: terms.Input{Path: c.SeedSource}, SeedFile: terms.Input{Path: c.Seed},
		Fingerprint: c.Fingerprint, AuthPad: c.AuthPad, Unauthenticated: c.Fingerprint == "" && c.AuthPad == "",
	}
}

func (c *extractCommand) role() otp.Role {
	if c.Seed == "" {
		return otp.First
	}
	return otp.Second
}

func (c *extractCommand) step(s *session, t *terms.Terms) (party.Result, error) {
	keyIsRead := s.noticeLongKey(&c.keyFlags)
	defer keyIsRead()
	job, err := t.Job(c.role(), s.open)
	if err == nil && c.Key == "-" {
		job.KeyFile, err = s.open(c.Key)
	} else {
		job.Key = c.Key
	}
	if err != nil {
		return party.Result{}, err
	}
	job.Pad, job.Announce = c.Out, s.announce
	job.Progress = func(step string, done float64) {
		keyIsRead()
		s.progress.show(step, done)
	}
	if c.role() == otp.First {
		job.Seed = c.SeedOut
		return party.First(s.ctx, job)
	}
	trust, err := t.Trust()
	if err != nil {
		return party.Result{}, err
	}
	return party.Second(s.ctx, job, trust)
}
