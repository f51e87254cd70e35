package keystore

import (
	"cmp"
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"golang.org/x/crypto/blake2b"

	"github.com/privamp/privamp/internal/frame"
	"github.com/privamp/privamp/internal/padstate"
	"github.com/privamp/privamp/internal/share"
)

// BlockBytes is the unit of a lane. Each key starts at a block, and a mask is one.
const BlockBytes = padstate.BlockBytes

// laneBytes is the most that a lane can ever hold, which is as far as an id reaches.
const laneBytes = BlockBytes << placeBits

// A book is one of a store's two pads.
type book int

const (
	keys book = iota
	masks
)

// Lengths has a number of bytes for each book, and in it for the first party's lane and the second's.
type Lengths [2][2]int64

func (l Lengths) plus(more Lengths) Lengths {
	for b := range l {
		l[b] = [2]int64{l[b][0] + more[b][0], l[b][1] + more[b][1]}
	}
	return l
}

// Marks are short digests of the latest blocks that a link has spent, the newest first. They never leave the machine.
type Marks [64]uint64

// fields is the start of the state file. The states of the two books and a checksum follow.
type fields struct {
	ReplyShare float64
	// The lengths of the lanes, as far as they are released, confirmed and pending. None is less than the one before.
	Released, Confirmed, Pending Lengths

	Blocks      int64   // that a link has confirmed
	NextBlock   int64   // the least number that a link's block may have
	SeenMasks   int64   // of the peer's, up to the last with which it made a true tag
	Log2Failure float64 // of all that a link has done
	Marks       Marks
	IsStaged    bool   // a block is pending, though it may add no bytes
	KeysBytes   uint32 // the length of the first book's state
}

// A state says what a store holds, and what is spent of it.
type state struct {
	fields
	books [2]*padstate.State
}

func newState(id [16]byte, role uint8, replyShare float64, lengths Lengths) *state {
	s := &state{fields: fields{
		ReplyShare: replyShare, Released: lengths, Confirmed: lengths, Pending: lengths, Log2Failure: math.Inf(-1),
	}}
	for b := range s.books {
		const part = padstate.KeyBytes + laneBytes
		s.books[b] = padstate.New("", role, 2*part, part)
		s.books[b].ID, s.books[b].Strict = id, true
	}
	return s
}

func (s *state) role() uint8 { return s.books[keys].Role }

func (s *state) peer() uint8 { return s.books[keys].Peer() }

func (s *state) clone() *state {
	c := *s
	for b, original := range s.books {
		c.books[b] = new(*original)
		c.books[b].Received = slices.Clone(original.Received)
	}
	return &c
}

// A place is some bytes of a lane, counted from its start.
type place struct {
	lane
	padstate.Range
}

// A lane is one party's part of a book.
type lane struct {
	book book
	role uint8
}

// lanes lists them in the order in which new bytes fill them.
var lanes = []lane{{masks, 1}, {masks, 2}, {keys, 1}, {keys, 2}}

func (l lane) in(lengths Lengths) int64 { return lengths[l.book][l.role-1] }

// inBook returns a place as its book's state counts it.
func (s *state) inBook(p place) padstate.Range {
	start := s.books[p.book].Lane(p.role).Start
	return padstate.Range{Start: start + p.Start, End: start + p.End}
}

func (s *state) placeOf(l lane, r padstate.Range) place {
	start := s.books[l.book].Lane(l.role).Start
	return place{l, padstate.Range{Start: r.Start - start, End: r.End - start}}
}

// untaken returns what can be taken of a book.
func (s *state) untaken(b book) place {
	own := s.placeOf(lane{b, s.role()}, s.books[b].Unsent())
	own.End = own.in(s.Released)
	return own
}

// take records the first bytes of [state.untaken] as spent.
func (s *state) take(p place) {
	book := s.books[p.book]
	spent := book.Send(s.inBook(p))
	book.Unzeroed = padstate.Range{Start: cmp.Or(book.Unzeroed.Start, spent.Start), End: spent.End}
}

// unzeroed returns the places that are spent, and may still hold their bytes. Those of a lane are in order.
func (s *state) unzeroed() (places []place) {
	for b, own := range s.books {
		if own.Unzeroed.Len() > 0 {
			places = append(places, s.placeOf(lane{book(b), own.Role}, own.Unzeroed))
		}
		for _, r := range own.Received {
			places = append(places, s.placeOf(lane{book(b), own.Peer()}, r))
		}
	}
	return places
}

// forgetUnzeroed is for when they have all been zeroed on the disk.
func (s *state) forgetUnzeroed() {
	for _, book := range s.books {
		book.Unzeroed, book.Received = padstate.Range{}, nil
	}
}

func (s *state) marshal() []byte {
	first := s.books[keys].Marshal()
	s.KeysBytes = uint32(len(first))
	file := slices.Concat(frame.StoreState.Write(s.fields), first, s.books[masks].Marshal())
	checksum := blake2b.Sum256(file)
	return append(file, checksum[:]...)
}

var errDamaged = errors.New("it is damaged")

func parseState(file []byte) (_ *state, err error) {
	s := new(state)
	if err := frame.StoreState.Read(file, &s.fields); err != nil {
		return nil, err
	}
	start, end := frame.StartBytes+binary.Size(s.fields), len(file)-blake2b.Size256
	if int64(end-start) < int64(s.KeysBytes) || blake2b.Sum256(file[:end]) != [blake2b.Size256]byte(file[end:]) {
		return nil, errDamaged
	}
	middle := start + int(s.KeysBytes)
	for b, part := range [][]byte{file[start:middle], file[middle:end]} {
		if s.books[b], err = padstate.Parse(part); err != nil {
			return nil, err
		}
	}
	if !s.isConsistent() {
		return nil, errDamaged
	}
	return s, nil
}

// isConsistent reports whether each field lies where the others allow.
func (s *state) isConsistent() bool {
	fresh := newState(s.books[keys].ID, s.role(), 0, Lengths{})
	for b, own := range s.books {
		want := fresh.books[b]
		if own.ID != want.ID || own.Role != want.Role || own.Whole() != want.Whole() || own.Lane(1) != want.Lane(1) {
			return false
		}
		for role := range 2 {
			ends := []int64{0, s.Released[b][role], s.Confirmed[b][role], s.Pending[b][role], laneBytes}
			if !slices.IsSorted(ends) || (ends[1]|ends[2]|ends[3])%BlockBytes != 0 {
				return false
			}
		}
		if s.untaken(book(b)).Len() < 0 {
			return false
		}
	}
	for _, p := range s.unzeroed() {
		if p.Start < 0 || p.End > p.in(s.Confirmed) {
			return false
		}
	}
	hasSeen := 0 <= s.SeenMasks && s.SeenMasks <= lane{masks, s.peer()}.in(s.Confirmed)/BlockBytes
	return hasSeen && share.Valid(s.ReplyShare) && s.Blocks >= 0 && s.NextBlock >= 0 && s.Log2Failure <= 0
}
