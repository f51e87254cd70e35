package party

import (
	"cmp"
	"io"
	"io/fs"
	"os"
	"regexp"

	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/amplify/party/internal/ledger"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/ledgerfile"
	"github.com/privamp/privamp/internal/senders"
	"github.com/privamp/privamp/internal/system/safefile"
	"github.com/privamp/privamp/otp"
)

// A key is the bits that a step hashes, and where they came from.
type key struct {
	*keyfile.Key
	bits int
	name string      // for errors
	file *os.File    // nil for a key in memory
	info fs.FileInfo // of that file
	path string      // empty unless the key is in a regular file with a name

	start  int64    // where in a regular file the reading begins
	locked *os.File // the same file with its lock, through which it is read, or nil
}

// minDoubtfulBits is the least length of a key that is used despite a warning. A shorter one may be all header.
const minDoubtfulBits = 128

func (s *step) openKey() error {
	k, err := s.findKey()
	if err != nil {
		return err
	}
	if k.path != "" {
		if err := otp.CheckNotPad(k.path); err != nil {
			return err
		}
		if err := s.lockKey(k); err != nil {
			return err
		}
		if err := ledgerfile.CheckNotLinked(k.path); err != nil {
			return err
		}
	}
	if k.isPipe() && s.role == otp.Second && s.hasWholeSeed() {
		if err := s.loadSeed(); err != nil { // first, so that an endless key is refused at the seed's length
			return err
		}
		if s.KeyBits > s.seed.Header().KeyBits {
			return s.errLength("%s is %d", diag.KeyBits, s.KeyBits)
		}
	}
	k.Key, err = s.read(k, s.KeyOptions, 0)
	if err != nil {
		return diag.InFile(k.name, err)
	}
	s.closeLater(k.Key)
	if doubt := k.Doubt(); doubt != nil && k.Format == keyfile.Raw && k.Bits < minDoubtfulBits {
		return diag.InFile(k.name, doubt)
	}
	k.bits, err = k.Use(s.KeyBits)
	if err != nil {
		return diag.InFile(k.name, err)
	}
	if err := s.checkNotPad(k); err != nil {
		return err
	}
	s.key = k
	s.statedCorrectionBits = s.statedCorrection()
	return nil
}

// checkNotPad is [otp.CheckNotPad] for bytes without a state file, as far as this process knows them. It tries the key
// both as it was decoded and as it was given.
func (s *step) checkNotPad(k *key) error {
	err := checkStartNotPad(k.name, k)
	if err == nil && k.canReadAgain() {
		err = checkStartNotPad(k.name, s.asGiven(k, 0))
	}
	return err
}

func checkStartNotPad(name string, r io.ReaderAt) error {
	start := senders.ReadStart(r)
	defer clear(start)
	return senders.CheckNotPad(name, start)
}

// asGiven returns the undecoded bytes of a key that can be read again, without so many at their start.
func (s *step) asGiven(k *key, skipBytes int64) *io.SectionReader {
	if k.file == nil {
		return bitstring.Section(s.KeyData[skipBytes:])
	}
	start := k.start + skipBytes
	return io.NewSectionReader(cmp.Or(k.locked, k.file), start, max(0, k.info.Size()-start))
}

// mayBeAKey matches hex, bits and base64, which no error may quote. Few paths are so long and have no dot.
var mayBeAKey = regexp.MustCompile(`^(?s)[^./]{32,}$|^(?s)[^.]*([a-z][A-Z][^.]*){6,}$`)

var errKeyForPath = diag.Advise(
	diag.Errorf(fs.ErrNotExist, "the key's file cannot be opened, and its name is not shown since it may be a key"),
	"Give the name of a file, or pass the key itself as %s.", diag.KeyData)

// findKey opens whichever of its three sources the Job has.
func (s *step) findKey() (*key, error) {
	sources := 0
	for _, given := range []bool{s.Key != "", s.KeyFile != nil, s.KeyData != nil} {
		if given {
			sources++
		}
	}
	if sources != 1 {
		return nil, diag.Invalid("the Job must have one of Key, KeyFile and KeyData, and has %d", sources)
	}
	if s.KeyData != nil {
		return &key{name: "the key"}, nil
	}

	file := s.KeyFile
	if file == nil {
		opened, err := os.Open(s.Key)
		if err != nil && mayBeAKey.MatchString(s.Key) {
			return nil, errKeyForPath
		}
		if err != nil {
			return nil, err
		}
		s.closeLater(opened)
		file = opened
	}
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	s.interruptible(file)
	k := &key{name: safefile.DisplayName(file), file: file, info: info}
	if info.IsDir() {
		return nil, diag.Advise(diag.Invalid("%s is a folder", k.name), "Name a file in it.")
	}
	if info.Mode().IsRegular() {
		k.path = cmp.Or(s.Key, safefile.PathOf(file))
		k.start, err = file.Seek(0, io.SeekCurrent)
	}
	return k, err
}

// read decodes the key's source, while so many bytes are held already.
func (s *step) read(k *key, o keyfile.Options, heldBytes int64) (*keyfile.Key, error) {
	o.RawBytes = 0
	o.WantBits = int64(s.KeyBits)
	if k.isPipe() && s.KeyBits == 0 && s.seed != nil {
		o.WantBits = int64(s.seed.Header().KeyBits) + 1 // enough to show that a pipe is too long
	}
	o.Progress = s.progress("Reading")
	o.MaxBytes = 0
	if s.MaxMemory > 0 {
		const least = 1 << 20
		o.MaxBytes = max(least, s.MaxMemory-heldBytes)
	}
	if k.file == nil {
		return keyfile.Decode(s.KeyData, o)
	}
	return keyfile.Read(cmp.Or(k.locked, k.file), o)
}

// readAgain decodes the key's source from its start, as an earlier extraction did.
func (s *step) readAgain(reading ledger.Reading) (*keyfile.Key, error) {
	k := s.key
	if k.file != nil && k.start > 0 {
		file := cmp.Or(k.locked, k.file)
		if _, err := file.Seek(0, io.SeekStart); err != nil {
			return nil, err
		}
		defer file.Seek(k.start, io.SeekStart)
	}
	return s.read(k, reading.Options(), k.HeldBytes())
}

// canReadAgain reports whether the key's source is still there after one reading.
func (k *key) canReadAgain() bool { return k.file == nil || k.info.Mode().IsRegular() }

func (k *key) isPipe() bool { return !k.canReadAgain() && k.info.Mode()&fs.ModeCharDevice == 0 }
