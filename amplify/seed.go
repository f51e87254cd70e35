package amplify

import (
	"bytes"
	"context"
	"encoding/hex"
	"io"
	"strings"

	"github.com/privamp/privamp/internal/armor"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/seedfile"
	"github.com/privamp/privamp/internal/system/memory"
	"github.com/privamp/privamp/internal/system/work"
)

const fingerprintBytes = 16

// A Seed is all that the first party publishes: a seed file that has been checked for damage. Get
// one from [Plan.Extract], [ParseSeed] or [ReadSeed].
type Seed struct{ file seedfile.File }

// A SeedFile takes a seed file as it is written, and reads it back. An empty [*os.File] is one.
type SeedFile interface {
	io.Writer
	io.ReaderAt
}

// ParseSeed checks a seed file that is in memory, and keeps a copy of it. The file may be armored.
func ParseSeed(file []byte) (*Seed, error) {
	return ReadSeed(context.Background(), new(make(memory.Slice, 0, len(file))), bytes.NewReader(file))
}

// ReadSeed checks a seed file, which need not fit in memory, and may be armored. It copies the binary
// form to store, and the Seed reads it from there, so that nobody can change it after the check.
func ReadSeed(ctx context.Context, store SeedFile, r io.Reader, opts ...Option) (*Seed, error) {
	o, err := newOptions(opts)
	if err != nil {
		return nil, err
	}
	text, err := armor.Open(r, armor.Seed)
	if err != nil {
		return nil, armor.Classify(err, ErrDamaged, ErrInvalid)
	}
	file, err := seedfile.Read(new(work.New(ctx, o.Progress)), o.Threads, store, text)
	if err != nil {
		return nil, armor.Classify(err, ErrDamaged, ErrInvalid)
	}
	seed := &Seed{*file}
	if err := seed.Header().check(); err != nil {
		return nil, err
	}
	return seed, nil
}

func (s *Seed) isZero() bool { return s == nil || s.file.Store == nil }

// Header returns the seed file's fields.
func (s *Seed) Header() SeedHeader { return headerOf(s.file.Header) }

// Strict reports whether this seed's pad should accept only aligned messages; give it to otp.WithStrict.
// It is false for a seed file of version 1, whose other party may send unaligned ones.
func (s *Seed) Strict() bool { return !s.file.Relaxed }

// Fingerprint returns 32 hexadecimal digits that cover the whole file, and nothing secret. If the
// parties find them equal over a channel that they trust, the seed arrived unaltered.
func (s *Seed) Fingerprint() string { return hex.EncodeToString(s.file.Checksum[:fingerprintBytes]) }

// CheckFingerprint returns nil if text is this seed's fingerprint, in either case and with any dashes,
// colons or spaces. It returns [ErrFingerprint] for another one, and [ErrInvalid] if text is not a
// whole fingerprint.
func (s *Seed) CheckFingerprint(text string) error {
	digits := strings.NewReplacer("-", "", ":", "", " ", "").Replace(strings.TrimSpace(text))
	given, err := hex.DecodeString(digits)
	if err != nil || len(given) != fingerprintBytes {
		return diag.Invalid("a fingerprint is 32 hexadecimal digits; give all that the first party has")
	}
	if s.isZero() {
		return errNoSeed
	}
	if !bytes.Equal(given, s.file.Checksum[:fingerprintBytes]) {
		return diag.Errorf(ErrFingerprint,
			"the seed file does not have the fingerprint given: it was altered, or is another one")
	}
	return nil
}

// Raw returns the bare seed, as [NewHasher] and other implementations take it.
func (s *Seed) Raw() *io.SectionReader { return s.file.Seed() }

// Syndrome returns the first party's, which is empty if the header has no [Correction].
func (s *Seed) Syndrome() *io.SectionReader { return s.file.Syndrome() }

// AuthTag returns the tag from [WithAuthTag], which is empty if there is none, and the body that it
// covers: the header, the seed and any syndrome. It is for the caller to verify.
func (s *Seed) AuthTag() (body *io.SectionReader, tag []byte) {
	return s.file.Body(), bytes.Clone(s.file.AuthTag)
}

// File returns the seed file.
func (s *Seed) File() *io.SectionReader { return s.file.Whole() }

// MarshalBinary returns a copy of the seed file.
func (s *Seed) MarshalBinary() ([]byte, error) {
	if s.isZero() {
		return nil, errNoSeed
	}
	file := make([]byte, s.File().Size())
	return file, bitstring.ReadFull(s.file.Store, file, 0)
}

var errNoSeed = diag.Invalid("the Seed was not made by Extract, ParseSeed or ReadSeed")
