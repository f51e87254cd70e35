package seedfile

import (
	"io"

	"golang.org/x/crypto/blake2b"

	"github.com/privamp/privamp/internal/engine/bitstring"
)

// A Store takes a file as it is written, and reads it back.
type Store interface {
	io.Writer
	io.ReaderAt
}

// A File is a seed file in a store.
type File struct {
	Header
	Relaxed  bool // it has version 1
	AuthTag  []byte
	Checksum [blake2b.Size256]byte
	Store    io.ReaderAt
}

// Seed returns the bare seed.
func (f *File) Seed() *io.SectionReader { return io.NewSectionReader(f.Store, f.size(), f.seedBytes()) }

// Syndrome returns the syndrome, which may be empty.
func (f *File) Syndrome() *io.SectionReader {
	return io.NewSectionReader(f.Store, f.size()+f.seedBytes(), f.syndromeBytes())
}

// Body returns what the authentication tag covers: the header, the seed and the syndrome.
func (f *File) Body() *io.SectionReader {
	return io.NewSectionReader(f.Store, 0, f.size()+f.seedBytes()+f.syndromeBytes())
}

// Whole returns all of the file.
func (f *File) Whole() *io.SectionReader {
	return io.NewSectionReader(f.Store, 0, f.Body().Size()+int64(2+len(f.AuthTag)+len(f.Checksum)))
}

// Room returns a length that no file with such a seed and syndrome passes, unless its tag is not a pad's.
func Room(seedBits, syndromeBits int, isArmored bool) int {
	const rest = 512
	binary := rest + bitstring.Bytes(seedBits) + bitstring.Bytes(syndromeBits)
	if isArmored {
		return 2 * binary
	}
	return binary
}
