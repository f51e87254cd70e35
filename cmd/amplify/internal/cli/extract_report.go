package cli

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/amplify/party"
	"github.com/privamp/privamp/cmd/internal/terms"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/otp"
)

// extractFields is the JSON report of the default command.
type extractFields struct {
	amplify.Budget
	Role          otp.Role       `json:"role"`
	ReceiveOnly   bool           `json:"receive_only"`
	CorrectedBits *int           `json:"corrected_bits,omitempty"`
	KeyFormat     keyfile.Format `json:"key_format"`
	Kernel        string         `json:"kernel"`
	Fingerprint   string         `json:"fingerprint"`
	Pad           string         `json:"pad"`
	Seed          string         `json:"seed"`
	Command       string         `json:"command,omitempty"`
	Earlier       string         `json:"earlier,omitempty"`
}

func (c *extractCommand) report(s *session, t *terms.Terms, result party.Result) error {
	b := result.Budget
	fields := extractFields{
		Budget:      b,
		Role:        c.role(),
		ReceiveOnly: result.ReceiveOnly,
		KeyFormat:   result.KeyForm.Format,
		Kernel:      s.kernel,
		Fingerprint: result.Fingerprint,
		Pad:         c.Out,
		Seed:        cmp.Or(c.Seed, c.SeedOut),
		Earlier:     result.Earlier,
	}
	padNote := fmt.Sprintf("%s, %d bytes", c.Out, b.OutputBits/8)
	if b.ReplyBytes > 0 {
		padNote += fmt.Sprintf(", of which %d for replies", b.ReplyBytes)
	}
	var r report
	r.budget(b, useColour(s.stdout), terms.DisplayName(c.Key)+", "+result.KeyForm.Description, padNote)
	r.failure(b, c.AuthPad != "")
	r.field("Seed", "%s, %s", fields.Seed, describeSeed(b.SeedBits, b.Family, b.FieldBits))
	r.field("Fingerprint", "%s", diag.Grouped(result.Fingerprint))
	if c.Seed == "" {
		fields.Command = c.secondCommand(t, result)
		c.endFirst(&r, b, fields.Command)
	} else {
		if b.SyndromeBits > 0 {
			fields.CorrectedBits = &result.CorrectedBits
			r.field("Corrected", "%d bits, which is %.3g%% of the key; %s is unchanged",
				result.CorrectedBits, 100*float64(result.CorrectedBits)/float64(b.KeyBits), terms.DisplayName(c.Key))
		}
		c.endSecond(&r, b)
	}
	if b.MaxOutputBits-b.OutputBits >= 8 {
		r.line("A later pad from this key would raise the distance, but never past %s.", c.wantedDistance())
	}
	if b.ReplyBytes == 0 {
		r.oneWay(c.Out, c.wayToReplies())
	}
	r.line("Once both parties have the pad, destroy %s: with the public seed, it reopens every message.", c.keyName())
	r.line("Never copy %s or restore it from a backup: each copy would send with the same bytes.", c.Out)
	return s.print(&r, fields)
}

func (c *extractCommand) wayToReplies() string {
	if c.Seed != "" {
		return "the first party must make a pad with --reply-share"
	}
	return "run again with --reply-share 50% on a new key. " +
		"Only if nothing was ever sent with this pad, the same key will do with --discard-earlier"
}

func (c *extractCommand) keyName() string {
	if c.Key == "-" {
		return "every copy of the key"
	}
	return c.Key
}

func (c *extractCommand) endFirst(r *report, b amplify.Budget, command string) {
	if c.AuthPad != "" {
		r.field("Tag", "made with %s", c.AuthPad)
		r.line("")
		r.line("Send %s to the other party, who runs:", c.SeedOut)
	} else {
		r.line("")
		r.line("Send %s to the other party, and this command over a channel that you trust:", c.SeedOut)
	}
	r.line("  %s", command)
	// Each party makes its own declaration, so the flag is not in the command.
	if c.DiscardEarlier && b.SpentBits > 0 {
		r.line("If they made an earlier pad from this key and destroyed it unused, they add --discard-earlier.")
	}
	if source, err := os.Stat(c.SeedSource); err == nil && source.Mode().IsRegular() {
		r.line("The bytes of %s are public now: never draw a seed from them again, for any key.", c.SeedSource)
	}
}

func (c *extractCommand) endSecond(r *report, b amplify.Budget) {
	if c.AuthPad != "" {
		r.field("Tag", "verified with %s", c.AuthPad)
	}
	r.line("")
	const usualConfirmBits = 64
	switch {
	case b.ConfirmBits >= usualConfirmBits:
		r.line("The keys agree, and %s is the first party's pad.", c.Out)
	case b.ConfirmBits > 0:
		r.line("The key passes the confirmation, as one that differs would with probability about 2^-%d.",
			b.ConfirmBits)
	}
}

func (c *extractCommand) wantedDistance() string {
	if c.Epsilon == nil {
		return "2^-64"
	}
	return c.Epsilon.String()
}

func (c *extractCommand) secondCommand(t *terms.Terms, result party.Result) string {
	args := append([]string{"amplify", "--key", filepath.Base(c.Key)}, repeatedFlags(t)...)
	if result.Earlier != "" {
		args = append(args, "--earlier", result.Earlier)
	}
	args = append(args, "--seed", filepath.Base(c.SeedOut))
	if c.AuthPad != "" {
		args = append(args, "--auth-pad", filepath.Base(c.AuthPad))
	} else {
		args = append(args, "--fingerprint", diag.Grouped(result.Fingerprint))
	}
	return commandLine(args...)
}
