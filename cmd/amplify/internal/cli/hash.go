package cli

import (
	"errors"
	"io"
	"io/fs"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/system/safefile"
)

type hashCommand struct {
	keyFlags
	familyFlag
	RawSeed string `required:"" placeholder:"FILE" predictor:"file" help:"The bare seed, of exactly the length that the family needs."`
	OutBits count  `required:"" placeholder:"M" help:"The length of the output, from 1 to that of the key."`
	Out     string `required:"" short:"o" placeholder:"FILE" predictor:"file" help:"Write the output here, as raw bytes."`
}

func (*hashCommand) Help() string {
	return `Nothing says that the output is secret: that is for the caller to account for. Example:

    amplify hash --family toeplitz --key key.bin --raw-seed seed.bin --out-bits 1000 --out out.bin`
}

func (c *hashCommand) Run(s *session) error {
	key, err := c.open(s)
	if err != nil {
		return err
	}
	family, outBits := c.family(), int(c.OutBits)
	seedBits, err := family.SeedBits(key.bits, outBits)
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
	if err := family.HashTo(s.ctx, out, key, seed, key.bits, outBits, s.options(s.showing("Hashing"))...); err != nil {
		return key.blame(err)
	}
	if err := key.checkUnchanged(); err != nil {
		return err
	}
	if err := safefile.Publish(out); err != nil {
		return err
	}

	var r report
	r.field("Key", "%s, %d bits, %s", key.name, key.bits, key.Description)
	r.field("Seed", "%s, %d bits of %v", c.RawSeed, seedBits, family)
	r.field("Output", "%s, %d bits", c.Out, outBits)
	return s.afterOutputs(s.print(&r, struct {
		Family     amplify.Family `json:"family"`
		KeyBits    int            `json:"key_bits"`
		OutputBits int            `json:"output_bits"`
		SeedBits   int            `json:"seed_bits"`
		KeyFormat  keyfile.Format `json:"key_format"`
		Kernel     string         `json:"kernel"`
	}{family, key.bits, outBits, seedBits, key.Format, s.kernel}))
}

// openRawSeeds reads a file of bare seeds, which is raw if it has that many bytes and is not text.
func (s *session) openRawSeeds(path string, rawBytes int64) (*keyfile.Key, error) {
	file, info, err := s.open(path)
	if err != nil {
		return nil, err
	}
	o := keyfile.Options{RawBytes: rawBytes}
	if info.Mode()&fs.ModeCharDevice != 0 && rawBytes > 0 {
		o.WantBits = 8*rawBytes + 1 // enough to see that it is too long
	}
	seeds, err := s.readBits(file, o)
	if errors.Is(err, keyfile.ErrRefused) {
		err = hint(err, "Give the bare seed as raw bytes. `amplify inspect --raw-seed-out` takes it out of a seed file.")
	}
	return seeds, inFile(displayName(path), err)
}

func (s *session) openRawSeed(path string, bits int) (io.ReaderAt, error) {
	bytes := int64(bitstring.Bytes(bits))
	seed, err := s.openRawSeeds(path, bytes)
	if err == nil && (seed.Bits < int64(bits) || seed.Bits > 8*bytes) {
		return nil, hint(usage("%s has %d bits, and the seed must have %d, which take %d bytes", displayName(path), seed.Bits, bits, bytes),
			"Check --family and the lengths.")
	}
	return seed, err
}
