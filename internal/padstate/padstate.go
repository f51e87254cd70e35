// Package padstate records what is spent of a pad, and is the format of the file for that.
package padstate

import (
	"cmp"
	"fmt"
	"slices"

	"golang.org/x/crypto/blake2b"
)

const (
	// Suffix turns the name of a pad into that of its state.
	Suffix = ".state"
	// MaxBytes bounds the file. It has room for a million gaps between received messages.
	MaxBytes = 16 << 20
	// KeyBytes is the length of the hash key at the start of each lane.
	KeyBytes = 16
)

// A Range is the bytes of a pad from Start up to, but not including, End.
type Range struct{ Start, End int64 }

// Len returns the number of bytes.
func (r Range) Len() int64 { return r.End - r.Start }

// Holds reports whether inner is a range that lies within r.
func (r Range) Holds(inner Range) bool {
	return r.Start <= inner.Start && inner.Start <= inner.End && inner.End <= r.End
}

// Overlaps reports whether the two ranges share a byte.
func (r Range) Overlaps(other Range) bool { return max(r.Start, other.Start) < min(r.End, other.End) }

// A State describes one party's copy of a pad.
type State struct {
	ID                   [16]byte
	Role                 uint8 // 1 or 2, which is also the lane that it sends in
	ReceiveOnly          bool
	Strict               bool // it accepts only messages that start at a block
	PadBytes, ReplyBytes int64
	Next                 int64   // the end of what has been spent on sending
	Unzeroed             Range   // spent, and perhaps still in the pad
	Received             []Range // in order, and no two touch
}

// New returns the state of an unused pad. label is public, and tells it from others of its size.
func New(label string, role uint8, padBytes, replyBytes int64) *State {
	s := &State{ID: padID(label, padBytes, replyBytes), Role: role, PadBytes: padBytes, ReplyBytes: replyBytes}
	s.Next = s.Lane(role).Start
	return s
}

func padID(label string, padBytes, replyBytes int64) [16]byte {
	sum := blake2b.Sum256(fmt.Appendf(nil, "amplify pad id %d %d %s", padBytes, replyBytes, label))
	return [16]byte(sum[:])
}

// Labelled reports whether the state was made with a label.
func (s *State) Labelled() bool { return s.ID != padID("", s.PadBytes, s.ReplyBytes) }

// Peer returns the other party's role.
func (s *State) Peer() uint8 { return 3 - s.Role }

// Part returns a role's part of the pad: its hash key, and then its lane.
func (s *State) Part(role uint8) Range {
	if role == 2 {
		return Range{s.PadBytes - s.ReplyBytes, s.PadBytes}
	}
	return Range{0, s.PadBytes - s.ReplyBytes}
}

// Key returns the place of a role's hash key, which is cut short if its part is too small for one.
func (s *State) Key(role uint8) Range {
	part := s.Part(role)
	return Range{part.Start, min(part.End, part.Start+KeyBytes)}
}

// Lane returns the bytes for a role's messages.
func (s *State) Lane(role uint8) Range { return Range{s.Key(role).End, s.Part(role).End} }

// Seen reports whether a byte of r has been received.
func (s *State) Seen(r Range) bool { return slices.ContainsFunc(s.Received, r.Overlaps) }

// Spent reports whether a byte of r has been sent with or received.
func (s *State) Spent(r Range) bool {
	return r.Overlaps(Range{s.Lane(s.Role).Start, s.Next}) || s.Seen(r)
}

// Receive records a range that has not been seen.
func (s *State) Receive(r Range) {
	i, _ := slices.BinarySearchFunc(s.Received, r, func(a, b Range) int { return cmp.Compare(a.Start, b.Start) })
	from, to := i, i
	if i > 0 && s.Received[i-1].End == r.Start {
		from, r.Start = i-1, s.Received[i-1].Start
	}
	if i < len(s.Received) && s.Received[i].Start == r.End {
		to, r.End = i+1, s.Received[i].End
	}
	s.Received = slices.Replace(s.Received, from, to, r)
}

// Whole returns all the bytes of the pad.
func (s *State) Whole() Range { return Range{0, s.PadBytes} }

// IsUnused reports whether nothing has been sent or received.
func (s *State) IsUnused() bool { return s.Next == s.Lane(s.Role).Start && len(s.Received) == 0 }

// SpendAll records both lanes of an unused pad as spent.
func (s *State) SpendAll() {
	s.Next = s.Lane(s.Role).End
	if lane := s.Lane(s.Peer()); lane.Len() > 0 {
		s.Receive(lane)
	}
}

// IsAllSpent reports whether nothing is left of either lane.
func (s *State) IsAllSpent() bool {
	lane := s.Lane(s.Peer())
	return s.Next == s.Lane(s.Role).End && (lane.Len() == 0 || slices.Equal(s.Received, []Range{lane}))
}
