package amplify

import (
	"github.com/privamp/privamp/amplify/internal/family"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/seedfile"
)

// A SeedHeader holds the fields of a seed file other than the seed itself.
type SeedHeader struct {
	Family                        Family
	KeyBits, OutputBits, SeedBits int
	// ReplyBytes is how many bytes at the end of the pad are for the second party's messages.
	ReplyBytes   int
	Confirmation Confirmation
	// FieldBits is l of Trevisan's extractor, or else 0.
	FieldBits int
	// Correction is zero unless the file has a syndrome.
	Correction Correction
}

func headerOf(f seedfile.Header) SeedHeader {
	return SeedHeader{
		Family:       Family(f.Family),
		KeyBits:      int(f.KeyBits),
		OutputBits:   int(f.OutputBits),
		SeedBits:     int(f.SeedBits),
		FieldBits:    int(f.FieldBits),
		ReplyBytes:   int(f.ReplyBytes),
		Confirmation: Confirmation{Bits: int(f.ConfirmBits), U: f.U, V: f.V, Tag: f.Tag},
		Correction:   Correction{int(f.ErrorsPerBillion), int(f.Rows), int(f.Mends), f.CodeSeed},
	}
}

// header returns that of a budget's seed file.
func (b Budget) header(c Confirmation, code Correction) seedfile.Header {
	return seedfile.Header{
		Fields: seedfile.Fields{
			Family: uint8(b.Family), KeyBits: uint64(b.KeyBits), OutputBits: uint64(b.OutputBits),
			SeedBits: uint64(b.SeedBits), ReplyBytes: uint64(b.ReplyBytes),
			ConfirmBits: uint8(c.Bits), U: c.U, V: c.V, Tag: c.Tag,
		},
		Extension: seedfile.Extension{
			FieldBits: uint64(b.FieldBits), ErrorsPerBillion: uint32(code.ErrorsPerBillion),
			Rows: uint32(code.Rows), Mends: uint32(code.Mends), CodeSeed: code.Seed,
		},
	}
}

// check finds fields that contradict each other.
func (h SeedHeader) check() error {
	seedBits, err := h.Family.seedBits(family.Size{KeyBits: h.KeyBits, OutBits: h.OutputBits, FieldBits: h.FieldBits})
	if err != nil {
		return diag.Invalid("the seed file cannot be used: %v", err)
	}
	c := h.Confirmation
	truncated := c.Tag
	bitstring.Truncate(truncated[:], c.Bits)
	lengthsFit := seedBits == h.SeedBits && h.OutputBits%8 == 0 && h.ReplyBytes <= h.OutputBits/8
	tagFits := c.Bits <= maxConfirmBits && truncated == c.Tag
	fieldFits := h.FieldBits == 0 || h.Family.kind().Theorem.FieldBits != nil
	if !lengthsFit || !tagFits || !fieldFits {
		return diag.Invalid("the seed file cannot be used: its fields contradict each other")
	}
	return nil
}
