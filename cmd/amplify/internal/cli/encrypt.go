package cli

import (
	"io"
	"strings"

	"github.com/privamp/privamp/internal/armor"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/system/safefile"
	"github.com/privamp/privamp/otp"
)

type encryptCommand struct {
	messageFlags
	Armor bool `short:"a" help:"Write the message as text, for mail."`
}

func (*encryptCommand) Help() string {
	return `A message spends its own length of the pad, rounded up to a multiple of 16, and 16 bytes for its tag.
Examples:

    amplify encrypt --pad secret.pad -o note.otp note.txt
    echo 'at noon' | amplify encrypt --pad secret.pad --armor`
}

func (c *encryptCommand) Run(s *session) error {
	if c.Out == "-" && !c.Armor && isTerminal(s.stdout) {
		return diag.Advise(diag.Invalid("a message is binary, and standard output is a terminal"),
			"Name a file with -o, or use --armor.")
	}
	pad, err := s.openPad(c.Pad)
	if err != nil {
		return err
	}
	if err := c.checkWorthTyping(s, pad); err != nil {
		return err
	}
	in, err := s.open(c.In)
	if err != nil {
		return err
	}
	out, err := s.output(c.Out, safefile.Public)
	if err != nil {
		return err
	}
	if c.Armor {
		out = out.Through(armor.NewWriter(out.Writer, armor.Message))
	}
	h, err := pad.Encrypt(s.ctx, out, in)
	if err != nil {
		return err
	}
	err = c.report(s, pad, h, func(r *report, status otp.Status) {
		r.line("Encrypted %d bytes. %s has %d bytes left to send with.", h.Length, c.Pad, status.SendLeftBytes)
	})
	return s.afterOutputs(err)
}

// checkWorthTyping refuses a pad that cannot send, before a person types a message for it.
func (c *encryptCommand) checkWorthTyping(s *session, pad *otp.Pad) error {
	if c.In != "-" || !isTerminal(s.stdin) {
		return nil
	}
	status, err := pad.Status()
	if err != nil || status.SendLeftBytes >= otp.Overhead {
		return err
	}
	_, err = pad.Encrypt(s.ctx, io.Discard, strings.NewReader("")) // for the reason
	return err
}
