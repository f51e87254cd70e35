package keystore

import (
	"encoding/binary"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/privamp/privamp/internal/padstate"
)

// segments reads and writes lanes, through the files in a folder. It keeps the last one that it used open.
type segments struct {
	folder string

	lane    lane
	index   int64
	current *segment // of that lane and index, or nil
	isDirty bool
}

func (s *segments) path(l lane, index int64) string {
	book, party := [...]string{"keys", "masks"}[l.book], [...]string{"first", "second"}[l.role-1]
	return filepath.Join(s.folder, fmt.Sprintf("%s-%s-%08d", book, party, index))
}

// each calls f for each segment that a place lies in, with its part of the place, and where that lies in the segment.
// The segment is s.current, which is nil if its file is missing.
func (s *segments) each(p place, f func(from, to, offset int) error) error {
	for at := p.Start; at < p.End; {
		index := at / segmentBytes
		if err := s.seek(p.lane, index); err != nil {
			return err
		}
		end := min(p.End, (index+1)*segmentBytes)
		if err := f(int(at-p.Start), int(end-p.Start), int(at%segmentBytes)); err != nil {
			return err
		}
		at = end
	}
	return nil
}

func (s *segments) seek(l lane, index int64) (err error) {
	if s.current != nil && s.lane == l && s.index == index {
		return nil
	}
	if err := s.flush(); err != nil {
		return err
	}
	s.lane, s.index = l, index
	s.current, err = openSegment(s.path(l, index))
	return err
}

// flush makes all changes durable, and leaves no file open.
func (s *segments) flush() (err error) {
	if s.isDirty {
		err = s.current.sync()
	}
	s.close()
	return err
}

func (s *segments) close() {
	if s.current != nil {
		s.current.Close()
	}
	s.current, s.isDirty = nil, false
}

// read returns the bytes of a place, which the caller clears, and reports whether none of them has been zeroed.
func (s *segments) read(p place) (data []byte, isWhole bool, err error) {
	size := p.Len()
	p.End = p.Start + wholeBlocks(size)
	data = make([]byte, p.Len())
	err = s.each(p, func(from, to, offset int) error {
		if s.current == nil {
			return nil
		}
		return s.current.read(data[from:to], offset)
	})
	if err != nil || hasZeroBlock(data) {
		clear(data)
		return nil, false, err
	}
	clear(data[size:])
	return data[:size:size], true, nil
}

// hasZeroBlock takes the same time for all strings that have none.
func hasZeroBlock(data []byte) bool {
	for block := range slices.Chunk(data, BlockBytes) {
		if isZero(block) {
			return true
		}
	}
	return false
}

func isZero(block []byte) bool {
	return binary.LittleEndian.Uint64(block)|binary.LittleEndian.Uint64(block[8:]) == 0
}

// write puts bytes past all that is confirmed of a lane. Call [segments.flush] afterwards.
func (s *segments) write(l lane, start int64, data []byte) error {
	return s.each(place{l, padstate.Range{Start: start, End: start + int64(len(data))}}, func(from, to, offset int) error {
		if s.current != nil {
			s.isDirty = true
			return s.current.write(data[from:to], offset)
		}
		if offset > 0 {
			return unusable(s.path(l, s.index), errors.New("it is missing"))
		}
		return publish(s.path(l, s.index), filling, segmentStart([]run{{0, segmentBytes}}), data[from:to])
	})
}

// zero overwrites places durably. It then shrinks those of their segments that are mostly zeros, and lie within
// what is confirmed.
func (s *segments) zero(places []place, confirmed Lengths) error {
	var wasteful []string
	for _, p := range places {
		err := s.each(p, func(from, to, offset int) error {
			if s.current == nil {
				return nil
			}
			s.isDirty = true
			err := s.current.zero(offset, to-from)
			if (s.index+1)*segmentBytes <= p.in(confirmed) && s.current.isWorthShrinking() {
				wasteful = append(wasteful, s.current.Name())
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	if err := s.flush(); err != nil {
		return err
	}
	for _, path := range slices.Compact(wasteful) {
		segment, err := openSegment(path)
		if err == nil && segment != nil {
			err = segment.shrink()
		}
		if err != nil {
			return err
		}
	}
	return nil
}
