package cli

import (
	"cmp"
	"path/filepath"
	"strings"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/party"
)

type extractCommand struct {
	keyFlags
	padFlags
	Out string `short:"o" placeholder:"FILE" predictor:"file" help:"@extract_out"`
	familyFlag
	AuthPad        string `placeholder:"PAD" predictor:"file" help:"@extract_auth_pad"`
	DiscardEarlier bool   `help:"Declare that all earlier pads from this key were destroyed unused."`
	Block          string `placeholder:"NAME" help:"@extract_block"`

	ReplyShare *share `group:"First party" placeholder:"SHARE" help:"@extract_reply_share"`
	Armor      bool   `group:"First party" help:"Write the seed file as text, for mail."`
	SeedOut    string `group:"First party" placeholder:"FILE" predictor:"file" help:"@extract_seed_out"`
	SeedSource string `group:"First party" placeholder:"FILE" predictor:"file" help:"@extract_seed_source"`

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
	"extract_block":       "Name the key's block, so that the ledger knows it after a correction, and tells it from others.",
	"extract_earlier":     "What earlier runs gave away, as the first party's report has it.",
}

func (*extractCommand) Help() string {
	return `The first party makes the secret secret.pad and the public secret.seed:

    amplify --key secret.bin --leak 200

The second party gets the seed file, and makes the same pad:

    amplify --key secret.bin --leak 200 --seed secret.seed`
}

func (c *extractCommand) Run(s *session) error {
	if err := c.check(); err != nil {
		return err
	}
	if err := c.load(s); err != nil {
		return err
	}
	c.nameOutputs()
	job, err := c.job(s)
	if err != nil {
		return err
	}
	var result party.Result
	switch {
	case c.Seed == "":
		result, err = party.First(s.ctx, job)
	case c.Fingerprint != "":
		result, err = party.Second(s.ctx, job, party.Fingerprint(c.Fingerprint))
	default:
		result, err = party.Second(s.ctx, job, party.Unauthenticated()) // unless the job has an AuthPad
	}
	if err != nil {
		return err
	}
	s.caution(result.Cautions...)
	return s.afterOutputs(c.report(s, result))
}

func (c *extractCommand) check() error {
	switch {
	case c.Seed == "" && c.Fingerprint != "":
		return usage("--fingerprint is for the second party, and needs --seed")
	case c.Seed != "" && (c.SeedOut != "" || c.SeedSource != ""):
		return usage("--seed-out and --seed-source are for the first party, and do not go with --seed")
	case c.Seed != "" && c.Errors != nil:
		return usage("--errors is for the first party, and does not go with --seed: the seed file has the syndrome")
	case c.Seed == "" && c.hasWeakSeed() && c.SeedSource == "":
		return usage("--seed-leak is about the source of the seed, so the first party needs --seed-source too")
	case c.OutBits != nil && *c.OutBits%8 != 0:
		return usage("--out-bits is %d, and must be a multiple of 8: a zero-filled last byte is not secret", *c.OutBits)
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

func (c *extractCommand) job(s *session) (job party.Job, err error) {
	job = party.Job{
		KeyOptions:     c.keyOptions(),
		KeyBits:        c.wantedBits(),
		Block:          c.Block,
		DiscardEarlier: c.DiscardEarlier,
		Earlier:        c.Earlier,
		Entropy:        amplify.ForKey(c.entropy),
		PlanOptions:    c.planOptions(),
		Family:         (*amplify.Family)(c.Family),
		Pad:            c.Out,
		Seed:           displayName(cmp.Or(c.Seed, c.SeedOut)),
		Armor:          c.Armor,
		AuthPad:        c.AuthPad,
		Kernel:         s.Kernel,
		Threads:        int(s.Threads),
		MaxMemory:      s.memoryLeft(),
		Progress:       s.progress.show,
	}
	if c.ReplyShare != nil {
		share, _ := c.ReplyShare.value.Float64()
		job.PlanOptions = append(job.PlanOptions, amplify.ReplyShare(share))
	}
	if c.Key == "-" {
		job.KeyFile, err = s.open(c.Key)
	} else {
		job.Key = c.Key
	}
	if err == nil && c.Seed != "" {
		job.SeedReader, err = s.open(c.Seed)
	}
	if err == nil && c.SeedSource != "" {
		job.SeedSource, err = s.open(c.SeedSource)
	}
	return job, err
}
