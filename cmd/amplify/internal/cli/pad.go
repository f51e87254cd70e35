package cli

import (
	"errors"
	"io/fs"
	"runtime"

	"github.com/privamp/privamp/cmd/internal/terms"
	"github.com/privamp/privamp/internal/armor"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/system/safefile"
	"github.com/privamp/privamp/otp"
)

type padCommand struct {
	Status padStatusCommand `cmd:"" help:"Show what is left of a pad."`
	Init   padInitCommand   `cmd:"" help:"Adopt a pad that was made elsewhere."`
	Relax  padRelaxCommand  `cmd:"" help:"Let an adopted pad open unaligned messages."`
}

type padStatusCommand struct {
	Pad string `arg:"" predictor:"file" help:"The pad."`
}

func (c *padStatusCommand) Run(s *session) error {
	pad, err := s.openPad(c.Pad)
	if err != nil {
		return err
	}
	return s.printStatus(c.Pad, pad)
}

// padFields is the JSON report of the pad commands.
type padFields struct {
	otp.Status
	Strict bool `json:"strict"`
}

func (s *session) printStatus(name string, pad *otp.Pad) error {
	status, err := pad.Status()
	if err != nil {
		return err
	}
	strict, err := pad.Strict()
	if err != nil {
		return err
	}
	var r report
	r.field("Pad", "%s, %d bytes", name, status.PadBytes)
	r.field("Pad id", "%s", diag.Grouped(status.ID))
	if status.ReceiveOnly {
		r.field("Role", "%v, and this copy can only receive", status.Role)
	} else {
		r.field("Role", "%v", status.Role)
	}
	r.field("Sending", "%d bytes spent, %d left", status.SentBytes, status.SendLeftBytes)
	r.field("Receiving", "%d bytes spent, %d left", status.ReceivedBytes, status.ReceiveLeftBytes)
	r.field("Accepts", "%s", accepted(strict))
	r.line("Each message spends its length, rounded up to a multiple of 16, and %d bytes more.", otp.Overhead)
	if status.ReplyBytes == 0 {
		r.oneWay(name, "make or adopt a pad with --reply-share")
	}
	return s.print(&r, padFields{Status: status, Strict: strict})
}

// accepted says which messages a pad accepts.
func accepted(strict bool) string {
	if strict {
		return "only aligned messages"
	}
	return "unaligned messages too, under the weaker bound on forgery"
}

type padRelaxCommand struct {
	Pad string `arg:"" predictor:"file" help:"The pad."`
}

func (*padRelaxCommand) Help() string {
	return "A program that knows only state files of version 1 starts a message at any byte of the pad. " +
		"Accepting such messages weakens the bound on forgery for good, so do this only if the other party " +
		`has sent with one. See docs/reference/compatibility.md. Example:

    amplify pad relax dice.pad`
}

func (c *padRelaxCommand) Run(s *session) error {
	pad, err := otp.Open(c.Pad, s.padOptions()...)
	if err != nil {
		return err
	}
	if err := pad.Relax(s.ctx); err != nil {
		return err
	}
	return s.afterOutputs(s.printStatus(c.Pad, pad))
}

type padInitCommand struct {
	Pad         string       `arg:"" predictor:"file" help:"A file of secret, uniform, raw bytes."`
	Role        string       `required:"" enum:"first,second" placeholder:"ROLE" help:"@pad_init_role"`
	ReplyShare  *terms.Share `xor:"lanes" placeholder:"SHARE" help:"@pad_init_reply_share"`
	Seed        string       `xor:"lanes" placeholder:"FILE" predictor:"file" help:"@pad_init_seed"`
	ReceiveOnly bool         `help:"Never send with this copy. Give this if the pad may have been used."`
}

var padInitHelp = helpTexts{
	"pad_init_role":        "first or second. The other party must take the other.",
	"pad_init_reply_share": "The share for the second party's messages, the same for both parties (default: none).",
	"pad_init_seed":        "The seed file that the pad was made with, if the other party used this program for that.",
}

func (*padInitCommand) Help() string {
	return "If both parties take the same role, they send with the same bytes, and nothing is secret. " +
		`If this program made the pad, give its seed file with --seed, so that its length is checked. Example:

    amplify pad init dice.pad --role first --reply-share 50%`
}

func (c *padInitCommand) Run(s *session) error {
	info, err := safefile.Stat(c.Pad)
	if err != nil {
		return err
	}
	config := otp.Config{ReceiveOnly: c.ReceiveOnly, ReplyBytes: c.ReplyShare.Of(info.Size())}
	if err := config.Role.UnmarshalText([]byte(c.Role)); err != nil {
		return err
	}
	opts := s.padOptions()
	if c.Seed != "" {
		file, err := s.openPublic(c.Seed, armor.Seed)
		if err != nil {
			return err
		}
		seed, err := s.readSeed(file)
		if err != nil {
			return err
		}
		config.Label = seed.Fingerprint()
		config.ReplyBytes = int64(seed.Header().ReplyBytes)
		opts = append(opts, otp.WithPadBytes(int64(seed.Header().OutputBits/8)), otp.WithStrict(seed.Strict()))
	}
	pad, err := otp.Init(s.ctx, c.Pad, config, opts...)
	switch {
	case errors.Is(err, fs.ErrExist):
		return diag.Advise(diag.Invalid("%s already has a state file", c.Pad),
			"If that is damaged, move it away, and give --receive-only unless the pad was never used.")
	case errors.Is(err, otp.ErrState) && !errors.Is(err, otp.ErrOverlong):
		return diag.AdviseMore(err, "Otherwise give --receive-only, and make a new pad to send with.")
	case err != nil:
		return err
	}
	if runtime.GOOS != "windows" && info.Mode().Perm()&0o077 != 0 {
		s.warn(diag.ReadablePad, "other users can read %s; chmod 600 stops that.", c.Pad)
	}
	return s.afterOutputs(s.printStatus(c.Pad, pad))
}
