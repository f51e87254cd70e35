package seedfile

import (
	"encoding/binary"
	"io"

	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/frame"
	"github.com/privamp/privamp/internal/system/work"
)

// Read checks a binary file for damage, and copies it to store. It uses at most so many threads.
func Read(job *work.Job, threads int, store Store, r io.Reader) (*File, error) {
	header, start, err := ReadHeader(r)
	if err != nil {
		return nil, err
	}
	f := &File{Header: header, Relaxed: frame.VersionOf(start) < frame.StrictVersion, Store: store}
	in := &input{r: r, file: f, size: header.size()}
	w := newWriter(store, start, f.Body().Size(), threads)
	defer w.Close()
	read := func(piece []byte, _ int) error { return in.read(piece) }
	if err := w.Copy(job, int(f.Body().Size()-in.size), true, read); err != nil {
		return nil, err
	}
	if err := in.readEnd(); err != nil {
		return nil, err
	}
	stated := f.Checksum
	if err := w.Finish(f); err != nil {
		return nil, err
	}
	if f.Checksum != stated {
		return nil, damaged("the seed file is damaged: its checksum does not match")
	}
	return f, nil
}

// An input is a file that has been read past its header.
type input struct {
	r    io.Reader
	file *File
	size int64 // so far
}

func (in *input) read(b []byte) error {
	n, err := io.ReadFull(in.r, b)
	in.size += int64(n)
	if bitstring.Ended(err) {
		return damaged("the seed file is cut short or damaged: it has %d bytes, and its fields call for %d",
			in.size, in.file.Whole().Size())
	}
	return err
}

// readEnd reads the authentication tag and the checksum, after which the file must end.
func (in *input) readEnd() error {
	var tagBytes [2]byte
	if err := in.read(tagBytes[:]); err != nil {
		return err
	}
	in.file.AuthTag = make([]byte, binary.BigEndian.Uint16(tagBytes[:]))
	if err := in.read(in.file.AuthTag); err != nil {
		return err
	}
	if err := in.read(in.file.Checksum[:]); err != nil {
		return err
	}
	_, err := io.ReadFull(in.r, make([]byte, 1))
	if err == nil {
		return damaged("the seed file is damaged: it is longer than the %d bytes that its fields call for",
			in.size)
	}
	if bitstring.Ended(err) {
		return nil
	}
	return err
}
