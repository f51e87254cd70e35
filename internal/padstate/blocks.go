package padstate

// BlockBytes is the length of a mask. Each lane is cut into blocks from its own start, and a message
// starts at a block, so that two masks are either the same or disjoint:
//
//	| hash key | mask | text | text, skipped | mask | text, skipped | ...
//
// A program that knows only state files of version 1 skips nothing, so its messages may start at any byte.
const BlockBytes = 16

// Aligned reports whether a block of a role's lane starts at offset.
func (s *State) Aligned(role uint8, offset int64) bool {
	return (offset-s.Lane(role).Start)%BlockBytes == 0
}

// roundUp returns the first start of a block from offset on, or else the end of the lane.
func (s *State) roundUp(role uint8, offset int64) int64 {
	lane := s.Lane(role)
	blocks := (offset - lane.Start + BlockBytes - 1) / BlockBytes
	return min(lane.Start+blocks*BlockBytes, lane.End)
}

// Unsent returns the bytes that are left of this party's lane. The next message goes at their start.
func (s *State) Unsent() Range {
	return Range{s.roundUp(s.Role, s.Next), s.Lane(s.Role).End}
}

// Send records a message at the start of [State.Unsent]. It returns all that this spends: the message,
// and the bytes that are skipped on either side.
func (s *State) Send(message Range) Range {
	spent := Range{s.Next, s.roundUp(s.Role, message.End)}
	s.Next = spent.End
	return spent
}

// PeerAligns reports whether the other party is sure to skip to a block. Without a label, even a strict
// pad may be shared with a party that does not.
func (s *State) PeerAligns() bool { return s.Strict && s.Labelled() }

// WithSkipped returns the range of a message that has not been seen, with those bytes on either side
// that no other message can use. The rest of its last block is among them only if that is sure, since
// zeroing it would destroy the next message of a party that does not skip it.
func (s *State) WithSkipped(message Range) Range {
	gap := s.Lane(s.Peer())
	for _, r := range s.Received {
		if r.Start >= message.End {
			gap.End = r.Start
			break
		}
		gap.Start = r.End
	}
	spent := message
	if s.PeerAligns() {
		spent.End = min(s.roundUp(s.Peer(), message.End), gap.End)
	}
	if spent.Start-gap.Start < BlockBytes {
		spent.Start = gap.Start
	}
	if gap.End-spent.End < BlockBytes {
		spent.End = gap.End
	}
	return spent
}
