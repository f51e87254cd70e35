package padstate

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"golang.org/x/crypto/blake2b"

	"github.com/privamp/privamp/internal/frame"
)

// fields is the start of the file. The received ranges and a checksum follow.
type fields struct {
	Role, ReceiveOnly          uint8
	ID                         [16]byte
	PadBytes, ReplyBytes, Next int64
	Unzeroed                   Range
}

const rangeBytes = 16

// Marshal returns the file.
func (s *State) Marshal() []byte {
	f := fields{
		Role: s.Role, ID: s.ID, PadBytes: s.PadBytes, ReplyBytes: s.ReplyBytes, Next: s.Next, Unzeroed: s.Unzeroed,
	}
	if s.ReceiveOnly {
		f.ReceiveOnly = 1
	}
	version := uint16(1) // so that a program that knows no other can still use it
	if s.Strict {
		version = frame.StrictVersion
	}
	file := frame.PadState.WriteVersion(version, f)
	for _, r := range s.Received {
		file = binary.BigEndian.AppendUint64(file, uint64(r.Start))
		file = binary.BigEndian.AppendUint64(file, uint64(r.End))
	}
	checksum := blake2b.Sum256(file)
	return append(file, checksum[:]...)
}

var errDamaged = errors.New("it is damaged")

// Parse reads a file.
func Parse(file []byte) (*State, error) {
	var f fields
	if err := frame.PadState.Read(file, &f); err != nil {
		return nil, err
	}
	start, end := frame.StartBytes+binary.Size(f), len(file)-blake2b.Size256
	if end < start || (end-start)%rangeBytes != 0 || blake2b.Sum256(file[:end]) != [blake2b.Size256]byte(file[end:]) {
		return nil, errDamaged
	}
	s := &State{
		ID: f.ID, Role: f.Role, ReceiveOnly: f.ReceiveOnly == 1, Strict: frame.VersionOf(file) >= frame.StrictVersion,
		PadBytes: f.PadBytes, ReplyBytes: f.ReplyBytes, Next: f.Next, Unzeroed: f.Unzeroed,
	}
	for r := range slices.Chunk(file[start:end], rangeBytes) {
		s.Received = append(s.Received, Range{int64(binary.BigEndian.Uint64(r)), int64(binary.BigEndian.Uint64(r[8:]))})
	}
	if f.ReceiveOnly > 1 || !s.consistent() {
		return nil, errDamaged
	}
	return s, nil
}

// consistent reports whether each field lies where the others allow.
func (s *State) consistent() bool {
	hasRole := s.Role == 1 || s.Role == 2
	hasLanes := 0 <= s.ReplyBytes && s.ReplyBytes <= s.PadBytes && s.PadBytes <= math.MaxInt64/2
	if !hasRole || !hasLanes || !s.Lane(s.Role).Holds(Range{s.Next, s.Next}) {
		return false
	}
	sent := Range{s.Lane(s.Role).Start, s.Next}
	unzeroedIsSpent := s.Unzeroed == Range{} || sent.Holds(s.Unzeroed) || s.IsAllSpent() && s.Unzeroed == s.Whole()
	rest := s.Lane(s.Peer())
	for _, r := range s.Received {
		if !rest.Holds(r) || r.Len() == 0 {
			return false
		}
		unzeroedIsSpent = unzeroedIsSpent || r.Holds(s.Unzeroed)
		rest.Start = r.End + 1
	}
	return unzeroedIsSpent
}
