// Package padstate is the format of the file that records what is spent of a pad.
package padstate

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"golang.org/x/crypto/blake2b"
	"golang.org/x/crypto/cryptobyte"
)

const (
	// Suffix turns the name of a pad into that of its state.
	Suffix = ".state"
	// MaxBytes bounds the file. It has room for a million gaps between received messages.
	MaxBytes = 16 << 20
	// KeyBytes is the length of the hash key at the start of each lane.
	KeyBytes = 16

	magic   = "\x89amplify pad \r\n\x1a"
	version = 1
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
	PadBytes, ReplyBytes int64
	Next                 int64   // where the next message to send starts
	Unzeroed             Range   // spent, and perhaps still in the pad
	Received             []Range // in order, and no two touch
}

// New returns the state of an unused pad. label is public, and tells it from others of its size.
func New(label string, role uint8, padBytes, replyBytes int64) *State {
	s := &State{Role: role, PadBytes: padBytes, ReplyBytes: replyBytes}
	id := blake2b.Sum256(fmt.Appendf(nil, "amplify pad id %d %d %s", padBytes, replyBytes, label))
	s.ID, s.Next = [16]byte(id[:]), s.Lane(role).Start
	return s
}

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

// Marshal returns the file.
func (s *State) Marshal() []byte {
	b := cryptobyte.NewBuilder([]byte(magic))
	b.AddUint16(version)
	b.AddUint8(s.Role)
	b.AddUint8(map[bool]uint8{true: 1}[s.ReceiveOnly])
	b.AddBytes(s.ID[:])
	for _, n := range []int64{s.PadBytes, s.ReplyBytes, s.Next} {
		b.AddUint64(uint64(n))
	}
	for _, r := range append([]Range{s.Unzeroed}, s.Received...) {
		b.AddUint64(uint64(r.Start))
		b.AddUint64(uint64(r.End))
	}
	checksum := blake2b.Sum256(b.BytesOrPanic())
	return append(b.BytesOrPanic(), checksum[:]...)
}

var errDamaged = errors.New("it is damaged")

// Parse reads a file.
func Parse(file []byte) (*State, error) {
	body, ok := bytes.CutPrefix(file, []byte(magic))
	if !ok || len(body) < 2+blake2b.Size256 {
		return nil, errDamaged
	}
	var (
		s           State
		in          = cryptobyte.String(body[:len(body)-blake2b.Size256])
		found       uint16
		receiveOnly uint8
	)
	if in.ReadUint16(&found); found != version {
		return nil, fmt.Errorf("it has version %d, and this program reads version %d", found, version)
	}
	if checksum := blake2b.Sum256(file[:len(file)-blake2b.Size256]); !bytes.HasSuffix(file, checksum[:]) {
		return nil, errDamaged
	}
	number := func() int64 {
		var n uint64
		ok = ok && in.ReadUint64(&n) && n <= math.MaxInt64/2
		return int64(n)
	}
	ok = in.ReadUint8(&s.Role) && in.ReadUint8(&receiveOnly) && receiveOnly <= 1 && in.CopyBytes(s.ID[:])
	s.ReceiveOnly, s.PadBytes, s.ReplyBytes, s.Next = receiveOnly == 1, number(), number(), number()
	s.Unzeroed = Range{number(), number()}
	for ok && !in.Empty() {
		s.Received = append(s.Received, Range{number(), number()})
	}
	if !ok || !s.consistent() {
		return nil, errDamaged
	}
	return &s, nil
}

func (s *State) consistent() bool {
	if s.Role != 1 && s.Role != 2 || s.ReplyBytes > s.PadBytes || !s.Lane(s.Role).Holds(Range{s.Next, s.Next}) {
		return false
	}
	spent := s.Unzeroed == Range{} || Range{s.Lane(s.Role).Start, s.Next}.Holds(s.Unzeroed)
	rest := s.Lane(s.Peer())
	for _, r := range s.Received {
		if !rest.Holds(r) || r.Len() == 0 {
			return false
		}
		spent, rest.Start = spent || r.Holds(s.Unzeroed), r.End+1
	}
	return spent
}
