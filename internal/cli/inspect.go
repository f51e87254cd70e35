package cli

import (
	"encoding/hex"
	"io"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/bitstring"
	"github.com/privamp/privamp/internal/safefile"
)

type inspectCommand struct {
	File       string `arg:"" help:"A seed file."`
	RawSeedOut string `placeholder:"FILE" help:"Write the bare seed here, for another implementation."`
}

func (*inspectCommand) Help() string {
	return `Example:

    amplify inspect secret.seed --raw-seed-out seed.bin`
}

func (c *inspectCommand) Run(s *session) error {
	file, info, err := s.open(c.File)
	if err != nil {
		return err
	}
	seed, err := s.readSeed(c.File, file, sizeOf(info))
	if err != nil {
		return err
	}
	return c.seed(s, seed)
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
	r.field("Key", "%d bits", h.KeyBits)
	r.field("Pad", "%d bits, with %d bytes for replies", h.OutputBits, h.ReplyBytes)
	r.field("Seed", "%d bits", h.SeedBits)
	r.field("Confirmation", "%d bits %s", confirm.Bits, tag)
	r.field("Fingerprint", "%s", grouped(seed.Fingerprint()))
	return s.print(&r, struct {
		Kind        string         `json:"kind"`
		Family      amplify.Family `json:"family"`
		KeyBits     int            `json:"key_bits"`
		OutputBits  int            `json:"output_bits"`
		SeedBits    int            `json:"seed_bits"`
		ReplyBytes  int            `json:"reply_bytes"`
		ConfirmBits int            `json:"confirm_bits"`
		ConfirmU    string         `json:"confirm_u"`
		ConfirmV    string         `json:"confirm_v"`
		ConfirmTag  string         `json:"confirm_tag"`
		Fingerprint string         `json:"fingerprint"`
	}{
		"seed", h.Family, h.KeyBits, h.OutputBits, h.SeedBits, h.ReplyBytes, confirm.Bits,
		hex.EncodeToString(confirm.U[:]), hex.EncodeToString(confirm.V[:]), tag, seed.Fingerprint(),
	})
}
