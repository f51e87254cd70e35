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
	s := &State{Role: role, PadBytes: padBytes, ReplyBytes: replyBytes}
	id := blake2b.Sum256(fmt.Appendf(nil, "amplify pad id %d %d %s", padBytes, replyBytes, label))
	s.ID = [16]byte(id[:])
	s.Next = s.Lane(role).Start
	return s
}

// Labelled reports whether the state was made with a label.
func (s *State) Labelled() bool { return s.ID != New("", s.Role, s.PadBytes, s.ReplyBytes).ID }

// Peer returns the other party's role.
func (s *State) Peer() uint8 { return 3 - s.Role }

// Lane returns the bytes for a role's messages, which follow its hash key.
func (s *State) Lane(role uint8) Range {
	r := Range{0, s.PadBytes - s.ReplyBytes}
	if role == 2 {
		r = Range{r.End, s.PadBytes}
	}
	return Range{min(r.End, r.Start+KeyBytes), r.End}
}

// Seen reports whether a byte of r has been received.
func (s *State) Seen(r Range) bool {
	return slices.ContainsFunc(s.Received, func(old Range) bool { return old.Start < r.End && r.Start < old.End })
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
