package amplify

import (
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/frame"
)

// A SeedHeader holds the fields of a seed file other than the seed itself.
type SeedHeader struct {
	Family                        Family
	KeyBits, OutputBits, SeedBits int
	// ReplyBytes is how many bytes at the end of the pad are for the second party's messages.
	ReplyBytes   int
	Confirmation Confirmation
}

// bodyBytes returns the length of the header and the seed.
func (h SeedHeader) bodyBytes() int64 { return int64(seedHeaderBytes + bitstring.Bytes(h.SeedBits)) }

func (h SeedHeader) marshal() []byte {
	c := h.Confirmation
	return frame.Seed.Write(frame.SeedFields{
		Family:      uint8(h.Family),
		ConfirmBits: uint8(c.Bits),
		KeyBits:     uint64(h.KeyBits),
		OutputBits:  uint64(h.OutputBits),
		SeedBits:    uint64(h.SeedBits),
		ReplyBytes:  uint64(h.ReplyBytes),
		U:           c.U,
		V:           c.V,
		Tag:         c.Tag,
	})
}

func parseSeedHeader(data []byte) (SeedHeader, error) {
	var f frame.SeedFields
	if err := frame.Seed.Read(data, &f); err != nil {
		return SeedHeader{}, frame.Classify(err, ErrDamaged, ErrInvalid)
	}
	if max(f.KeyBits, f.OutputBits, f.SeedBits/3, f.ReplyBytes) > MaxKeyBits {
		return SeedHeader{}, errorf(ErrDamaged,
			"the seed file is damaged, or for a key past the limit of %d bits", MaxKeyBits)
	}
	return SeedHeader{
		Family:       Family(f.Family),
		KeyBits:      int(f.KeyBits),
		OutputBits:   int(f.OutputBits),
		SeedBits:     int(f.SeedBits),
		ReplyBytes:   int(f.ReplyBytes),
		Confirmation: Confirmation{Bits: int(f.ConfirmBits), U: f.U, V: f.V, Tag: f.Tag},
	}, nil
}

// check finds fields that contradict each other.
func (h SeedHeader) check() error {
	seedBits, err := h.Family.SeedBits(h.KeyBits, h.OutputBits)
	if err != nil {
		return errorf(ErrInvalid, "the seed file cannot be used: %v", err)
	}
	c := h.Confirmation
	truncated := c.Tag
	bitstring.Truncate(truncated[:], c.Bits)
	lengthsFit := seedBits == h.SeedBits && h.OutputBits%8 == 0 && h.ReplyBytes <= h.OutputBits/8
	tagFits := c.Bits <= maxConfirmBits && truncated == c.Tag
	if !lengthsFit || !tagFits {
		return errorf(ErrInvalid, "the seed file cannot be used: its fields contradict each other")
	}
	return nil
}
