package amplify

import (
	"io"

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
	// FieldBits is l of Trevisan's extractor, or else 0.
	FieldBits int
	// Correction is zero unless the file has a syndrome.
	Correction Correction
}

func (h SeedHeader) dimensions() dimensions { return dimensions{h.KeyBits, h.OutputBits, h.FieldBits} }

// extension returns the fields that only version 3 has. That is written only if one of them is needed.
func (h SeedHeader) extension() frame.SeedExtension {
	c := h.Correction
	return frame.SeedExtension{
		FieldBits:        uint64(h.FieldBits),
		ErrorsPerBillion: uint32(c.ErrorsPerBillion), Rows: uint32(c.Rows), Mends: uint32(c.Mends), CodeSeed: c.Seed,
	}
}

func (h SeedHeader) isExtended() bool { return h.extension() != frame.SeedExtension{} }

// size returns the length of the header in bytes.
func (h SeedHeader) size() int64 {
	if h.isExtended() {
		return seedHeaderBytes + frame.SeedExtensionBytes
	}
	return seedHeaderBytes
}

// seedEnd returns the length of the header and the seed.
func (h SeedHeader) seedEnd() int64 { return h.size() + int64(bitstring.Bytes(h.SeedBits)) }

func (h SeedHeader) syndromeBytes() int64 { return int64(h.Correction.Bits(h.KeyBits) / 8) }

// bodyBytes returns the length of the header, the seed and the syndrome.
func (h SeedHeader) bodyBytes() int64 { return h.seedEnd() + h.syndromeBytes() }

func (h SeedHeader) marshal() []byte {
	c := h.Confirmation
	fields := frame.SeedFields{
		Family:      uint8(h.Family),
		ConfirmBits: uint8(c.Bits),
		KeyBits:     uint64(h.KeyBits),
		OutputBits:  uint64(h.OutputBits),
		SeedBits:    uint64(h.SeedBits),
		ReplyBytes:  uint64(h.ReplyBytes),
		U:           c.U,
		V:           c.V,
		Tag:         c.Tag,
	}
	if !h.isExtended() {
		return frame.Seed.WriteVersion(frame.StrictVersion, fields)
	}
	extended := frame.ExtendedSeedFields{SeedFields: fields, SeedExtension: h.extension()}
	return frame.Seed.WriteVersion(frame.ExtendedVersion, extended)
}

// readSeedHeader returns the header at the start of a file, and its bytes.
func readSeedHeader(r io.Reader) (SeedHeader, []byte, error) {
	data := make([]byte, seedHeaderBytes+frame.SeedExtensionBytes)
	n, err := io.ReadFull(r, data[:seedHeaderBytes])
	if err == nil && frame.VersionOf(data) >= frame.ExtendedVersion {
		n, err = io.ReadFull(r, data[seedHeaderBytes:])
		n += seedHeaderBytes
	}
	if err != nil && !ended(err) {
		return SeedHeader{}, nil, err
	}
	h, err := parseSeedHeader(data[:n])
	return h, data[:n], err
}

func parseSeedHeader(data []byte) (SeedHeader, error) {
	var f frame.ExtendedSeedFields
	err := frame.Seed.Read(data, &f.SeedFields)
	isExtended := err == nil && frame.VersionOf(data) >= frame.ExtendedVersion
	if isExtended {
		err = frame.Seed.Read(data, &f)
	}
	if err != nil {
		return SeedHeader{}, frame.Classify(err, ErrDamaged, ErrInvalid)
	}
	if isExtended && f.SeedExtension == (frame.SeedExtension{}) {
		return SeedHeader{}, errorf(ErrDamaged, "the seed file is damaged: it has version 3, and none of its fields")
	}
	codeSize := uint64(max(f.ErrorsPerBillion, f.Rows, f.Mends))
	if max(f.KeyBits, f.OutputBits, f.SeedBits/3, f.ReplyBytes, f.FieldBits, codeSize) > MaxKeyBits {
		return SeedHeader{}, errorf(ErrDamaged,
			"the seed file is damaged, or for a key past the limit of %d bits", MaxKeyBits)
	}
	correction := Correction{int(f.ErrorsPerBillion), int(f.Rows), int(f.Mends), f.CodeSeed}
	if correction != (Correction{}) {
		if err := correction.check(int(f.KeyBits)); err != nil {
			return SeedHeader{}, errorf(ErrDamaged, "the seed file is damaged: %v", err)
		}
	}
	return SeedHeader{
		Correction:   correction,
		Family:       Family(f.Family),
		KeyBits:      int(f.KeyBits),
		OutputBits:   int(f.OutputBits),
		SeedBits:     int(f.SeedBits),
		FieldBits:    int(f.FieldBits),
		ReplyBytes:   int(f.ReplyBytes),
		Confirmation: Confirmation{Bits: int(f.ConfirmBits), U: f.U, V: f.V, Tag: f.Tag},
	}, nil
}

// check finds fields that contradict each other.
func (h SeedHeader) check() error {
	seedBits, err := h.Family.seedBits(h.dimensions())
	if err != nil {
		return errorf(ErrInvalid, "the seed file cannot be used: %v", err)
	}
	c := h.Confirmation
	truncated := c.Tag
	bitstring.Truncate(truncated[:], c.Bits)
	lengthsFit := seedBits == h.SeedBits && h.OutputBits%8 == 0 && h.ReplyBytes <= h.OutputBits/8
	tagFits := c.Bits <= maxConfirmBits && truncated == c.Tag
	fieldFits := h.FieldBits == 0 || extractors[h.Family].fieldBits != nil
	if !lengthsFit || !tagFits || !fieldFits {
		return errorf(ErrInvalid, "the seed file cannot be used: its fields contradict each other")
	}
	return nil
}
