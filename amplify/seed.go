package amplify

import (
	"bytes"
	"encoding/hex"
	"io"
	"strings"

	"golang.org/x/crypto/blake2b"

	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/frame"
)

// A seed file is a header, the seed, any syndrome, an authentication tag after its length, and a
// checksum of all that. docs/formats.md has it byte by byte.
const (
	seedFieldBytes   = 1 + 1 + 4*8 + 3*16
	seedHeaderBytes  = frame.StartBytes + seedFieldBytes
	checksumBytes    = blake2b.Size256
	fingerprintBytes = 16
)

// A Seed is all that the first party publishes: a seed file that has been checked for damage. Get
// one from [Plan.Extract], [ParseSeed] or [ReadSeed].
type Seed struct {
	header   SeedHeader
	relaxed  bool // the file has version 1
	authTag  []byte
	checksum [checksumBytes]byte
	file     io.ReaderAt
}

// Header returns the seed file's fields.
func (s *Seed) Header() SeedHeader { return s.header }

// Strict reports whether this seed's pad should accept only aligned messages; give it to otp.WithStrict.
// It is false for a seed file of version 1, whose other party may send with release 7f1f782.
func (s *Seed) Strict() bool { return !s.relaxed }

// Fingerprint returns 32 hexadecimal digits that cover the whole file, and nothing secret. If the
// parties find them equal over a channel that they trust, the seed arrived unaltered.
func (s *Seed) Fingerprint() string { return hex.EncodeToString(s.checksum[:fingerprintBytes]) }

// CheckFingerprint returns nil if text is this seed's fingerprint, in either case and with any dashes,
// colons or spaces. It returns [ErrFingerprint] for another one, and [ErrInvalid] if text is not a
// whole fingerprint.
func (s *Seed) CheckFingerprint(text string) error {
	digits := strings.NewReplacer("-", "", ":", "", " ", "").Replace(strings.TrimSpace(text))
	given, err := hex.DecodeString(digits)
	if err != nil || len(given) != fingerprintBytes {
		return errorf(ErrInvalid, "a fingerprint is 32 hexadecimal digits; give all that the first party has")
	}
	if s.file == nil {
		return errNoSeed
	}
	if !bytes.Equal(given, s.checksum[:fingerprintBytes]) {
		return errorf(ErrFingerprint,
			"the seed file does not have the fingerprint given: it was altered, or is another one")
	}
	return nil
}

// Raw returns the bare seed, as [NewHasher] and other implementations take it.
func (s *Seed) Raw() *io.SectionReader {
	return io.NewSectionReader(s.file, s.header.size(), int64(bitstring.Bytes(s.header.SeedBits)))
}

// AuthTag returns the tag from [WithAuthTag], which is empty if there is none, and the body that it
// covers: the header, the seed and any syndrome. It is for the caller to verify.
func (s *Seed) AuthTag() (body *io.SectionReader, tag []byte) {
	return io.NewSectionReader(s.file, 0, s.header.bodyBytes()), bytes.Clone(s.authTag)
}

// File returns the seed file.
func (s *Seed) File() *io.SectionReader {
	return io.NewSectionReader(s.file, 0, s.header.bodyBytes()+2+int64(len(s.authTag))+checksumBytes)
}

// MarshalBinary returns a copy of the seed file.
func (s *Seed) MarshalBinary() ([]byte, error) {
	if s.file == nil {
		return nil, errNoSeed
	}
	file := make([]byte, s.File().Size())
	return file, bitstring.ReadFull(s.file, file, 0)
}

var errNoSeed = errorf(ErrInvalid, "the Seed was not made by Extract, ParseSeed or ReadSeed")
