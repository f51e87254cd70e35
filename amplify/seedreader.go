package amplify

import (
	"bytes"
	"context"
	"encoding/binary"
	"io"

	"github.com/privamp/privamp/internal/armor"
	"github.com/privamp/privamp/internal/frame"
)

// ParseSeed checks a seed file that is in memory, and keeps a copy of it. The file may be armored.
func ParseSeed(file []byte) (*Seed, error) {
	return ReadSeed(context.Background(), &memoryFile{make([]byte, 0, len(file))}, bytes.NewReader(file))
}

// ReadSeed checks a seed file, which need not fit in memory, and may be armored. It copies the binary
// form to store, and the Seed reads it from there, so that nobody can change it after the check.
func ReadSeed(ctx context.Context, store SeedFile, r io.Reader, opts ...Option) (*Seed, error) {
	o, err := newOptions(opts)
	if err != nil {
		return nil, err
	}
	seed, err := readSeed(ctx, store, r, o)
	if err != nil {
		return nil, armor.Classify(err, ErrDamaged, ErrInvalid)
	}
	return seed, nil
}

func readSeed(ctx context.Context, store SeedFile, r io.Reader, o options) (*Seed, error) {
	file, err := armor.Open(r, armor.Seed)
	if err != nil {
		return nil, err
	}
	header, start, err := readSeedHeader(file)
	if err != nil {
		return nil, err
	}

	seed := &Seed{header: header, relaxed: frame.VersionOf(start) < frame.StrictVersion, file: store}
	in := &seedInput{r: file, seed: seed, size: header.size()}
	w := newSeedWriter(store)
	w.write(start)
	read := func(piece []byte, _ int) error { return in.read(piece) }
	err = w.copy(ctx, int(header.bodyBytes()-header.size()), o, read)
	if err != nil {
		return nil, err
	}
	if err := in.readEnd(); err != nil {
		return nil, err
	}
	checksum, err := w.finish(in.seed.authTag)
	if err != nil {
		return nil, err
	}
	if checksum != in.seed.checksum {
		return nil, errorf(ErrDamaged, "the seed file is damaged: its checksum does not match")
	}
	return in.seed, header.check()
}

// A seedInput is a seed file that has been read past its header.
type seedInput struct {
	r    io.Reader
	seed *Seed
	size int64 // so far
}

func (in *seedInput) read(b []byte) error {
	n, err := io.ReadFull(in.r, b)
	in.size += int64(n)
	if ended(err) {
		return errorf(ErrDamaged, "the seed file is cut short or damaged: it has %d bytes, and its fields call for %d",
			in.size, in.seed.File().Size())
	}
	return err
}

// readEnd reads the authentication tag and the checksum, after which the file must end.
func (in *seedInput) readEnd() error {
	var tagBytes [2]byte
	if err := in.read(tagBytes[:]); err != nil {
		return err
	}
	in.seed.authTag = make([]byte, binary.BigEndian.Uint16(tagBytes[:]))
	if err := in.read(in.seed.authTag); err != nil {
		return err
	}
	if err := in.read(in.seed.checksum[:]); err != nil {
		return err
	}
	_, err := io.ReadFull(in.r, make([]byte, 1))
	if err == nil {
		return errorf(ErrDamaged, "the seed file is damaged: it is longer than the %d bytes that its fields call for",
			in.size)
	}
	if ended(err) {
		return nil
	}
	return err
}

// ended reports whether [io.ReadFull] met the end of its input.
func ended(err error) bool { return err == io.EOF || err == io.ErrUnexpectedEOF }
