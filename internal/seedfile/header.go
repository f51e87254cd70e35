// Package seedfile is the format of the seed file: a header, the seed, any syndrome, an authentication tag after
// its length, and a checksum of all that. docs/reference/formats.md has it byte by byte.
package seedfile

import (
	"io"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/syndrome"
	"github.com/privamp/privamp/internal/frame"
)

// A Header is as it lies in a file, after the magic string and the version.
type Header struct {
	Fields
	Extension
}

// Fields are in every version.
type Fields struct {
	Family, ConfirmBits                       uint8
	KeyBits, OutputBits, SeedBits, ReplyBytes uint64
	U, V, Tag                                 [16]byte
}

// An Extension follows them from version 3 on. That is written only if one of these is needed.
type Extension struct {
	FieldBits                     uint64
	ErrorsPerBillion, Rows, Mends uint32
	CodeSeed                      uint64
}

const (
	extendedVersion = 3
	shortBytes      = frame.StartBytes + 1 + 1 + 4*8 + 3*16
	extendedBytes   = shortBytes + 8 + 3*4 + 8
)

func (h Header) size() int64 {
	if h.Extension == (Extension{}) {
		return shortBytes
	}
	return extendedBytes
}

func (h Header) hasSyndrome() bool { return h.Extension != Extension{FieldBits: h.FieldBits} }

func (h Header) code() syndrome.Shape {
	return syndrome.Shape{KeyBits: int(h.KeyBits), Rate: int(h.ErrorsPerBillion), Rows: int(h.Rows), Mends: int(h.Mends)}
}

func (h Header) seedBytes() int64 { return int64(h.SeedBits+7) / 8 }

func (h Header) syndromeBytes() int64 {
	if !h.hasSyndrome() {
		return 0
	}
	return int64(h.code().Bits() / 8)
}

func (h Header) marshal() []byte {
	if h.Extension == (Extension{}) {
		return frame.Seed.WriteVersion(frame.StrictVersion, h.Fields)
	}
	return frame.Seed.WriteVersion(extendedVersion, h)
}

// ReadHeader returns the header at the start of a binary file, and its bytes. Its lengths are within the limits.
func ReadHeader(r io.Reader) (h Header, data []byte, err error) {
	data = make([]byte, extendedBytes)
	n, err := io.ReadFull(r, data[:shortBytes])
	isExtended := err == nil && frame.VersionOf(data) >= extendedVersion
	var fields any = &h.Fields
	if isExtended {
		n, err = io.ReadFull(r, data[shortBytes:])
		n, fields = n+shortBytes, &h
	}
	if err != nil && !bitstring.Ended(err) {
		return Header{}, nil, err
	}
	if err := frame.Seed.Read(data[:n], fields); err != nil {
		return Header{}, nil, frame.Classify(err, diag.ErrSeedDamaged, diag.ErrInvalid)
	}
	if isExtended && h.Extension == (Extension{}) {
		return Header{}, nil, damaged("the seed file is damaged: it has version 3, and none of its fields")
	}
	return h, data[:n], h.checkLimits()
}

func (h Header) checkLimits() error {
	codeSize := uint64(max(h.ErrorsPerBillion, h.Rows, h.Mends))
	if max(h.KeyBits, h.OutputBits, h.SeedBits/3, h.ReplyBytes, h.FieldBits, codeSize) > bitstring.MaxKeyBits {
		return damaged("the seed file is damaged, or for a key past the limit of %d bits", bitstring.MaxKeyBits)
	}
	if !h.hasSyndrome() {
		return nil
	}
	if err := h.code().Check(); err != nil {
		return damaged("the seed file is damaged: %v", err)
	}
	return nil
}

func damaged(format string, a ...any) error { return diag.Errorf(diag.ErrSeedDamaged, format, a...) }
