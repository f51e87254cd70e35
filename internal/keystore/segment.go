package keystore

import (
	"cmp"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/privamp/privamp/internal/frame"
	"github.com/privamp/privamp/internal/system/safefile"
)

// segmentBytes is how much of a lane one file covers.
const segmentBytes = 1 << 20

// A segment is an open file that holds some runs of its part of a lane. All else in that part is zeros.
type segment struct {
	*os.File
	segmentFields
	runs      []run
	hasZeroed bool // since it was opened
}

// segmentFields is the start of the file. The runs follow, and then their bytes.
type segmentFields struct {
	// Zeroed is about how many of its bytes are zeros. It is the one field that changes, and only times
	// [segment.shrink].
	Zeroed   uint32
	Runs     uint32
	Checksum uint32 // of the runs
}

// A run is bytes that lie together, counted from the start of the segment's part. Runs are in order.
type run struct{ Start, End uint32 }

const (
	zeroedAt = frame.StartBytes
	runsAt   = zeroedAt + 12
	runBytes = 8
)

// segmentStart returns all of a file that comes before the bytes of its runs.
func segmentStart(runs []run) []byte {
	table, _ := binary.Append(nil, binary.BigEndian, runs)
	fields := segmentFields{Runs: uint32(len(runs)), Checksum: crc32.ChecksumIEEE(table)}
	return append(frame.Segment.Write(fields), table...)
}

// shrunkSuffix names a segment's successor, which is whole, until it takes the segment's place.
const shrunkSuffix = ".shrunk"

// openSegment returns nil if the file is missing, as it is once nothing is left of it.
func openSegment(path string) (*segment, error) {
	if _, err := os.Lstat(path + shrunkSuffix); err == nil {
		if err := replaceByShrunk(path); err != nil {
			return nil, err
		}
	}
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	s := &segment{File: file}
	if err := s.readStart(); err != nil {
		file.Close()
		return nil, err
	}
	return s, nil
}

func (s *segment) readStart() error {
	start := make([]byte, runsAt)
	if err := s.readAt(start, 0); err != nil {
		return err
	}
	if err := frame.Segment.Read(start, &s.segmentFields); err != nil {
		return unusable(s.Name(), err)
	}
	table := make([]byte, runBytes*min(s.Runs, segmentBytes/BlockBytes))
	if err := s.readAt(table, runsAt); err != nil {
		return err
	}
	end := uint32(0)
	for entry := range slices.Chunk(table, runBytes) {
		r := run{binary.BigEndian.Uint32(entry), binary.BigEndian.Uint32(entry[4:])}
		if r.Start < end || r.End <= r.Start || r.End > segmentBytes || (r.Start|r.End)%BlockBytes != 0 {
			return unusable(s.Name(), errDamaged)
		}
		s.runs, end = append(s.runs, r), r.End
	}
	if crc32.ChecksumIEEE(table) != s.Checksum {
		return unusable(s.Name(), errDamaged)
	}
	return nil
}

func (s *segment) readAt(b []byte, offset int64) error {
	_, err := s.ReadAt(b, offset)
	if err == io.EOF {
		return unusable(s.Name(), errors.New("it is cut short"))
	}
	return err
}

// each calls f for those pieces of b that the file holds, if b lies at this offset in the segment's part.
func (s *segment) each(b []byte, offset int, f func(piece []byte, inFile int64) error) error {
	inFile := runsAt + runBytes*len(s.runs)
	for _, r := range s.runs {
		start, end := max(offset, int(r.Start)), min(offset+len(b), int(r.End))
		if start < end {
			if err := f(b[start-offset:end-offset], int64(inFile+start-int(r.Start))); err != nil {
				return err
			}
		}
		inFile += int(r.End - r.Start)
	}
	return nil
}

// read fills b, which must be zeros.
func (s *segment) read(b []byte, offset int) error { return s.each(b, offset, s.readAt) }

func (s *segment) write(b []byte, offset int) error {
	return s.each(b, offset, func(piece []byte, inFile int64) error { return safefile.WriteAt(s.File, piece, inFile) })
}

// zero overwrites bytes, and counts them.
func (s *segment) zero(offset, size int) error {
	s.Zeroed, s.hasZeroed = min(segmentBytes, s.Zeroed+uint32(size)), true
	return s.write(make([]byte, size), offset)
}

// sync makes the changes durable.
func (s *segment) sync() error {
	if s.hasZeroed { // which is done only under the store's lock
		if err := safefile.WriteAt(s.File, binary.BigEndian.AppendUint32(nil, s.Zeroed), zeroedAt); err != nil {
			return err
		}
	}
	return safefile.SyncFile(s.File)
}

// isWorthShrinking reports whether three quarters of the file are zeros, or all of one that is small anyway.
func (s *segment) isWorthShrinking() bool {
	const small = 4 << 10
	var held uint32
	for _, r := range s.runs {
		held += r.End - r.Start
	}
	return s.Zeroed >= held || held > small && s.Zeroed >= held-held/4
}

// shrink closes a segment to which nothing more will be added, and writes it again without its zeros, if any bytes are
// left. Its time depends only on which blocks are spent, since no other is all zeros.
func (s *segment) shrink() error {
	data := make([]byte, segmentBytes)
	defer clear(data)
	if err := cmp.Or(s.read(data, 0), s.Close()); err != nil {
		return err
	}
	var runs []run
	kept := data[:0]
	for at := uint32(0); at < segmentBytes; at += BlockBytes {
		block := data[at : at+BlockBytes]
		if isZero(block) {
			continue
		}
		if len(runs) == 0 || runs[len(runs)-1].End != at {
			runs = append(runs, run{Start: at})
		}
		runs[len(runs)-1].End = at + BlockBytes
		kept = append(kept, block...)
	}
	if len(runs) == 0 {
		return safefile.Remove(s.Name())
	}
	if err := publish(s.Name()+shrunkSuffix, shrinking, segmentStart(runs), kept); err != nil {
		return err
	}
	return replaceByShrunk(s.Name())
}

// replaceByShrunk zeroes the old file first, since the disk would keep its bytes after they have been spent.
func replaceByShrunk(path string) error {
	if err := wipe(path); err != nil {
		return err
	}
	return safefile.Rename(path+shrunkSuffix, path)
}

// wipe zeroes all of a file.
func wipe(path string) error {
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	return safefile.Zero(file, 0, info.Size())
}

// The names under which files are written, where the system cannot do without one. Each has its own lock.
const (
	shrinking = "shrinking" // the store's
	filling   = "filling"   // the link's, or the draft's
)

// publish makes a new secret file.
func publish(path, hidden string, parts ...[]byte) error {
	file, err := safefile.CreateAs(path, hidden, safefile.Secret)
	if err != nil {
		return err
	}
	defer file.Close()
	file.OwnLike(filepath.Join(filepath.Dir(path), secretName))
	for _, part := range parts {
		if _, err := file.Write(part); err != nil {
			return err
		}
	}
	return safefile.Publish(file)
}

// clean removes what a crash has left under a hidden name.
func (s *Store) clean(hidden string) error {
	path := safefile.Hidden(s.path(stateName), hidden)
	info, err := os.Lstat(path)
	if err != nil {
		return nil
	}
	if !safefile.HasOtherName(path, info) { // as it has if the crash came just after it was published
		err = wipe(path)
	}
	return cmp.Or(err, safefile.Remove(path))
}
