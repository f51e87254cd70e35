package amplify

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/hex"
	"io"

	"golang.org/x/crypto/blake2b"
	"golang.org/x/crypto/cryptobyte"

	"github.com/privamp/privamp/internal/engine/bitstring"
)

// A seed file is a header, the seed, an authentication tag after its length, and a checksum of all
// that. docs/formats.md has it byte by byte.
const (
	seedMagic       = "\x89amplify seed\r\n\x1a"
	seedVersion     = 1
	seedHeaderBytes = len(seedMagic) + 2 + 1 + 1 + 4*8 + 3*16
	checksumBytes   = blake2b.Size256
)

// A SeedHeader holds the fields of a seed file other than the seed itself.
type SeedHeader struct {
	Family                        Family
	KeyBits, OutputBits, SeedBits int
	// ReplyBytes is how many bytes at the end of the pad are for the second party's messages.
	ReplyBytes   int
	Confirmation Confirmation
}

// A Seed is all that the first party publishes: a seed file that has been checked for damage. Get
// one from [Plan.Extract], [ParseSeed] or [ReadSeed].
type Seed struct {
	header   SeedHeader
	authTag  []byte
	checksum [checksumBytes]byte
	file     io.ReaderAt
}

// Header returns the seed file's fields.
func (s *Seed) Header() SeedHeader { return s.header }

// Fingerprint returns 32 hexadecimal digits that cover the whole file, and nothing secret. If the
// parties find them equal over a channel that they trust, the seed arrived unaltered.
func (s *Seed) Fingerprint() string { return hex.EncodeToString(s.checksum[:16]) }

// Raw returns the bare seed, as [NewHasher] and other implementations take it.
func (s *Seed) Raw() *io.SectionReader {
	return io.NewSectionReader(s.file, int64(seedHeaderBytes), int64(bitstring.Bytes(s.header.SeedBits)))
}

// AuthTag returns the tag from [WithAuthTag], which is empty if there is none, and the body that it
// covers: the header and the seed. It is for the caller to verify.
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

// bodyBytes returns the length of the header and the seed.
func (h SeedHeader) bodyBytes() int64 { return int64(seedHeaderBytes + bitstring.Bytes(h.SeedBits)) }

func (h SeedHeader) marshal() []byte {
	b := cryptobyte.NewBuilder([]byte(seedMagic))
	b.AddUint16(seedVersion)
	b.AddUint8(uint8(h.Family))
	b.AddUint8(uint8(h.Confirmation.Bits))
	for _, n := range []int{h.KeyBits, h.OutputBits, h.SeedBits, h.ReplyBytes} {
		b.AddUint64(uint64(n))
	}
	b.AddBytes(h.Confirmation.U[:])
	b.AddBytes(h.Confirmation.V[:])
	b.AddBytes(h.Confirmation.Tag[:])
	return b.BytesOrPanic()
}

func parseSeedHeader(data []byte) (h SeedHeader, err error) {
	if len(data) == 0 || !bytes.HasPrefix([]byte(seedMagic), data[:min(len(data), len(seedMagic))]) {
		return h, errorf(ErrInvalid, "not a seed file")
	}
	var (
		s             = cryptobyte.String(data)
		version       uint16
		confirmBits   uint8
		n, m, seed, r uint64
		c             = &h.Confirmation
	)
	ok := s.Skip(len(seedMagic)) && s.ReadUint16(&version)
	if ok && version != seedVersion {
		return h, errorf(ErrInvalid, "the seed file has version %d, and this program reads version %d; it is damaged, or needs a newer program", version, seedVersion)
	}
	if !(ok && s.ReadUint8((*uint8)(&h.Family)) && s.ReadUint8(&confirmBits) &&
		s.ReadUint64(&n) && s.ReadUint64(&m) && s.ReadUint64(&seed) && s.ReadUint64(&r) &&
		s.CopyBytes(c.U[:]) && s.CopyBytes(c.V[:]) && s.CopyBytes(c.Tag[:])) {
		return h, errorf(ErrDamaged, "the seed file is cut short: it ends inside its header")
	}
	if max(n, m, seed/3, r) > MaxKeyBits {
		return h, errorf(ErrDamaged, "the seed file is damaged, or for a key past the limit of %d bits", MaxKeyBits)
	}
	h.KeyBits, h.OutputBits, h.SeedBits, h.ReplyBytes, c.Bits = int(n), int(m), int(seed), int(r), int(confirmBits)
	return h, nil
}

// check finds fields that contradict each other.
func (h SeedHeader) check() error {
	seedBits, err := h.Family.SeedBits(h.KeyBits, h.OutputBits)
	if err != nil {
		return errorf(ErrInvalid, "the seed file cannot be used: %v", err)
	}
	tag := h.Confirmation.Tag
	bitstring.Truncate(tag[:], h.Confirmation.Bits)
	if seedBits != h.SeedBits || h.OutputBits%8 != 0 || h.ReplyBytes > h.OutputBits/8 ||
		h.Confirmation.Bits > maxConfirmBits || tag != h.Confirmation.Tag {
		return errorf(ErrInvalid, "the seed file cannot be used: its fields contradict each other")
	}
	return nil
}

// ParseSeed checks a seed file that is in memory, and keeps a copy of it.
func ParseSeed(file []byte) (*Seed, error) {
	return ReadSeed(context.Background(), &memoryFile{make([]byte, 0, len(file))}, bytes.NewReader(file))
}

// ReadSeed checks a seed file, which need not fit in memory. It copies the file to store, and the
// Seed reads it from there, so that nobody can change it after the check.
func ReadSeed(ctx context.Context, store SeedFile, r io.Reader, opts ...Option) (*Seed, error) {
	o, err := newOptions(opts)
	if err != nil {
		return nil, err
	}
	start := make([]byte, seedHeaderBytes)
	n, err := io.ReadFull(r, start)
	if err != nil && !ended(err) {
		return nil, err
	}
	header, err := parseSeedHeader(start[:n])
	if err != nil {
		return nil, err
	}
	s, w := &Seed{header: header, file: store}, newSeedWriter(store)
	w.write(start)
	size := int64(n)
	read := func(b []byte) error {
		n, err := io.ReadFull(r, b)
		if size += int64(n); ended(err) {
			return errorf(ErrDamaged, "the seed file is cut short or damaged: it has %d bytes, and its fields call for %d", size, s.File().Size())
		}
		return err
	}
	if err := w.copy(ctx, bitstring.Bytes(header.SeedBits), o, func(b []byte, _ int) error { return read(b) }); err != nil {
		return nil, err
	}

	var (
		tagBytes [2]byte
		checksum [checksumBytes]byte
	)
	if err := read(tagBytes[:]); err != nil {
		return nil, err
	}
	s.authTag = make([]byte, binary.BigEndian.Uint16(tagBytes[:]))
	if err := read(s.authTag); err != nil {
		return nil, err
	}
	if err := read(checksum[:]); err != nil {
		return nil, err
	}
	if _, err := io.ReadFull(r, start[:1]); err == nil {
		return nil, errorf(ErrDamaged, "the seed file is damaged: it is longer than the %d bytes that its fields call for", size)
	} else if !ended(err) {
		return nil, err
	}
	if s.checksum, err = w.finish(s.authTag); err != nil {
		return nil, err
	}
	if checksum != s.checksum {
		return nil, errorf(ErrDamaged, "the seed file is damaged: its checksum does not match")
	}
	if err := header.check(); err != nil {
		return nil, err
	}
	return s, nil
}

// ended reports whether [io.ReadFull] met the end of its input.
func ended(err error) bool { return err == io.EOF || err == io.ErrUnexpectedEOF }
