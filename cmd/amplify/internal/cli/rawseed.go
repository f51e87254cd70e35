package cli

import (
	"errors"
	"io"
	"io/fs"

	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/cmd/internal/terms"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
)

// openRawSeeds reads a file of bare seeds, which is raw if it has that many bytes and is not text.
func (s *session) openRawSeeds(path string, rawBytes int64) (*keyfile.Key, error) {
	file, err := s.open(path)
	if err != nil {
		return nil, err
	}
	o := keyfile.Options{RawBytes: rawBytes}
	if info, err := file.Stat(); err == nil && info.Mode()&fs.ModeCharDevice != 0 && rawBytes > 0 {
		o.WantBits = 8*rawBytes + 1 // enough to see that it is too long
	}
	seeds, err := s.readBits(file, o)
	if errors.Is(err, keyfile.ErrRefused) {
		err = diag.Advise(err,
			"Give the bare seed as raw bytes. `amplify inspect --raw-seed-out` takes it out of a seed file.")
	}
	return seeds, diag.InFile(terms.DisplayName(path), err)
}

func (s *session) openRawSeed(path string, bits int) (io.ReaderAt, error) {
	bytes := int64(bitstring.Bytes(bits))
	seed, err := s.openRawSeeds(path, bytes)
	if err == nil && (seed.Bits < int64(bits) || seed.Bits > 8*bytes) {
		err = diag.Invalid("%s has %d bits, and the seed must have %d, which take %d bytes",
			terms.DisplayName(path), seed.Bits, bits, bytes)
		return nil, diag.Advise(err, "Check --family and the lengths.")
	}
	return seed, err
}
