package otp

import (
	"encoding/hex"

	"github.com/privamp/privamp/internal/padstate"
)

// A Status says what is left of a pad.
type Status struct {
	ID          string `json:"pad_id"` // public, and the same for both parties
	Role        Role   `json:"role"`
	ReceiveOnly bool   `json:"receive_only"`
	PadBytes    int64  `json:"pad_bytes"`
	ReplyBytes  int64  `json:"reply_bytes"`
	// The rest count bytes of pad, of which each message takes [Overhead] besides its length, and
	// then skips to a multiple of 16.
	SentBytes        int64 `json:"sent_bytes"`
	SendLeftBytes    int64 `json:"send_left_bytes"`
	ReceivedBytes    int64 `json:"received_bytes"`
	ReceiveLeftBytes int64 `json:"receive_left_bytes"`
}

// HasLabel reports whether the pad was made with this [Config.Label], such as a seed's fingerprint.
func (s Status) HasLabel(label string) bool {
	id := padstate.New(label, uint8(s.Role), s.PadBytes, s.ReplyBytes).ID
	return s.ID == hex.EncodeToString(id[:])
}

// Status returns what is left.
func (p *Pad) Status() (Status, error) {
	s, err := p.load()
	if err != nil {
		return Status{}, err
	}
	status := Status{
		ID:            hex.EncodeToString(s.ID[:]),
		Role:          Role(s.Role),
		ReceiveOnly:   s.ReceiveOnly,
		PadBytes:      s.PadBytes,
		ReplyBytes:    s.ReplyBytes,
		SentBytes:     s.Next - s.Lane(s.Role).Start,
		SendLeftBytes: sendLeft(s),
	}
	for _, r := range s.Received {
		status.ReceivedBytes += r.Len()
	}
	status.ReceiveLeftBytes = s.Lane(s.Peer()).Len() - status.ReceivedBytes
	return status, nil
}

func sendLeft(s *padstate.State) int64 {
	if s.ReceiveOnly {
		return 0
	}
	return s.Unsent().Len()
}
