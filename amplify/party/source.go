package party

import (
	"io"
	"io/fs"
	"math"
	"os"

	"github.com/privamp/privamp/amplify/party/internal/ledger"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/ledgerfile"
	"github.com/privamp/privamp/internal/plausible"
	"github.com/privamp/privamp/internal/system/safefile"
	"github.com/privamp/privamp/otp"
)

func (s *step) checkSeedSource() error {
	file, ok := s.SeedSource.(*os.File)
	if !ok {
		return nil
	}
	return CheckSeedSource(file, s.key.file)
}

// CheckSeedSource returns an error if a file must not serve as seeds for a key, because its bytes are
// secret: it is the key's own file, a pad, or another key that has a ledger. key may be nil.
// [First] makes this check itself; it is for callers who draw seeds in another way, as for a stream.
func CheckSeedSource(source, key *os.File) error {
	info, err := source.Stat()
	if err != nil {
		return err
	}
	isDevice := info.Mode()&fs.ModeCharDevice != 0 // which gives new bytes each time
	if key != nil && safefile.Same(source, key) && !isDevice {
		return diag.Advise(diag.Invalid("the source of the seed is the key itself"),
			"The seed is public, and must be independent of the key.")
	}
	path := safefile.PathOf(source)
	if err := ledgerfile.CheckNotLinked(path); err != nil {
		return err
	}
	if safefile.HasCompanion(path, ledger.Suffix) {
		return diag.Advise(diag.Invalid("the source of the seed, %s, is a key that pads were made from", source.Name()),
			"The seed is public, so those pads would be exposed. Give fresh random bytes.")
	}
	return otp.CheckNotPad(path)
}

// CheckSeedIsApart returns an error if a bare seed and a key share bytes, as when both were cut from one
// file of random numbers. In the first MiB of each, it also finds bytes that were read low bit first, or as
// wider samples. [First], [Extract] and streams make this check themselves.
func CheckSeedIsApart(seed, key *io.SectionReader) error {
	return plausible.CheckApart(seed, key, plausible.ReorderedBytes)
}

// checkDrawnSeed is [CheckSeedIsApart], in full for a key that was read in another order than its file's.
func (s *step) checkDrawnSeed() error {
	seed := io.NewSectionReader(s.seed.Raw(), 0, int64(s.seed.Header().SeedBits/8))
	key := io.NewSectionReader(s.key, 0, int64(s.key.bits/8))
	if s.KeyOptions.SampleWidth > 0 {
		if err := s.checkApartFromSamples(seed, key); err != nil {
			return err
		}
	}
	if s.KeyOptions.LSBFirst || s.KeyOptions.SampleWidth > 0 {
		return plausible.CheckApart(seed, key, math.MaxInt64)
	}
	return CheckSeedIsApart(seed, key)
}

// checkApartFromSamples compares a seed with the samples as numbers, and as they were saved unless a pipe gave them.
func (s *step) checkApartFromSamples(seed, key *io.SectionReader) error {
	k := s.key
	if err := s.KeyOptions.CheckSeed(seed, key); err != nil || !k.canReadAgain() {
		return err
	}
	return plausible.CheckApart(seed, s.asGiven(k, s.KeyOptions.SkipBytes), 0)
}
