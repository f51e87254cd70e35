package cli

import (
	"encoding/hex"
	"io"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/armor"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/system/safefile"
	"github.com/privamp/privamp/otp"
)

type inspectCommand struct {
	File       string `arg:"" predictor:"file" help:"A seed file or a message."`
	RawSeedOut string `placeholder:"FILE" predictor:"file" help:"Write the bare seed here, for another implementation."`
}

func (*inspectCommand) Help() string {
	return `Example:

    amplify inspect secret.seed --raw-seed-out seed.bin`
}

func (c *inspectCommand) Run(s *session) error {
	file, err := s.openPublic(c.File, armor.Seed, armor.Message)
	if err != nil {
		return err
	}
	if file.Kind == armor.Message {
		return c.message(s, file)
	}
	seed, err := s.readSeed(file)
	if err != nil {
		return err
	}
	return c.seed(s, seed)
}

// inspectMessageFields is the JSON report for a message.
type inspectMessageFields struct {
	Kind string `json:"kind"`
	otp.Header
}

func (c *inspectCommand) message(s *session, file *public) error {
	if c.RawSeedOut != "" {
		return diag.Invalid("%s is a message, and has no seed", file.name)
	}
	h, err := otp.ReadHeader(file)
	if err != nil {
		return diag.InFile(file.name, err)
	}
	var r report
	r.field("Message", "%s, not verified", file.name)
	r.field("Pad id", "%s", diag.Grouped(h.PadID))
	r.field("Sender", "the %v party", h.Sender)
	r.field("Length", "%d bytes", h.Length)
	r.field("Offset", "%d", h.Offset)
	return s.print(&r, inspectMessageFields{Kind: "message", Header: h})
}

// inspectSeedFields is the JSON report for a seed file.
type inspectSeedFields struct {
	Kind         string         `json:"kind"`
	Family       amplify.Family `json:"family"`
	KeyBits      int            `json:"key_bits"`
	OutputBits   int            `json:"output_bits"`
	SeedBits     int            `json:"seed_bits"`
	FieldBits    int            `json:"field_bits,omitzero"`
	SyndromeBits int            `json:"syndrome_bits,omitzero"`
	ErrorRate    float64        `json:"error_rate,omitzero"`
	ReplyBytes   int            `json:"reply_bytes"`
	ConfirmBits  int            `json:"confirm_bits"`
	ConfirmU     string         `json:"confirm_u"`
	ConfirmV     string         `json:"confirm_v"`
	ConfirmTag   string         `json:"confirm_tag"`
	Tagged       bool           `json:"tagged"`
	Strict       bool           `json:"strict"`
	Fingerprint  string         `json:"fingerprint"`
}

func (c *inspectCommand) seed(s *session, seed *amplify.Seed) error {
	if c.RawSeedOut != "" {
		out, err := s.create(c.RawSeedOut, "--raw-seed-out", safefile.Public)
		if err != nil {
			return err
		}
		if _, err := io.Copy(out, seed.Raw()); err != nil {
			return err
		}
		if err := safefile.Publish(out); err != nil {
			return err
		}
	}

	h := seed.Header()
	confirm := h.Confirmation
	tag := hex.EncodeToString(confirm.Tag[:bitstring.Bytes(confirm.Bits)])
	var r report
	r.field("Seed file", "%s", c.File)
	r.field("Family", "%v", h.Family)
	if h.FieldBits > 0 {
		r.field("Field", "%d bits", h.FieldBits)
	}
	r.field("Key", "%d bits", h.KeyBits)
	r.field("Pad", "%d bits, with %d bytes for replies", h.OutputBits, h.ReplyBytes)
	r.field("Pad accepts", "%s", accepted(seed.Strict()))
	r.field("Seed", "%d bits", h.SeedBits)
	syndromeBits := h.Correction.Bits(h.KeyBits)
	if syndromeBits > 0 {
		r.field("Syndrome", "%d bits, for errors in %.4g%% of the key", syndromeBits, 100*h.Correction.Rate())
	}
	r.field("Confirmation", "%d bits %s", confirm.Bits, tag)
	_, authTag := seed.AuthTag()
	if len(authTag) > 0 {
		r.field("Tag", "made with an earlier pad, not verified")
	}
	r.field("Fingerprint", "%s", diag.Grouped(seed.Fingerprint()))
	return s.print(&r, inspectSeedFields{
		Kind:         "seed",
		Family:       h.Family,
		KeyBits:      h.KeyBits,
		OutputBits:   h.OutputBits,
		SeedBits:     h.SeedBits,
		FieldBits:    h.FieldBits,
		SyndromeBits: syndromeBits,
		ErrorRate:    h.Correction.Rate(),
		ReplyBytes:   h.ReplyBytes,
		ConfirmBits:  confirm.Bits,
		ConfirmU:     hex.EncodeToString(confirm.U[:]),
		ConfirmV:     hex.EncodeToString(confirm.V[:]),
		ConfirmTag:   tag,
		Tagged:       len(authTag) > 0,
		Strict:       seed.Strict(),
		Fingerprint:  seed.Fingerprint(),
	})
}
