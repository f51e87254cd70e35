package otp

import (
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/padstate"
	"github.com/privamp/privamp/internal/senders"
)

// A state file knows of one copy of a pad. A process knows more: the copies that it has made, and the bytes that it
// has spent through any of them.

// claim makes the state of a new pad that of a copy which only receives, if this process knows of another that sends.
func (s *screen) claim(state *padstate.State, statePath string) *senders.Claim {
	start := s.start[:min(s.bytes, senders.StartBytes)]
	if !state.ReceiveOnly {
		if claim := senders.Begin(start, state.Role, statePath); claim != nil {
			return claim
		}
	}
	state.ReceiveOnly = true
	return senders.Begin(start, senders.Receiver, statePath)
}

// reserve refuses bytes that this process may have used through another copy, and then stops this one for good.
// Call undo if the bytes are not used after all.
func (t *transaction) reserve(r padstate.Range, layout senders.Layout) (undo func(), err error) {
	start, err := t.readStart()
	defer clear(start)
	if err != nil {
		return nil, err
	}
	undo, isFresh := senders.Spend(start, t.state.Role, layout, r)
	if !isFresh {
		err := diag.Errorf(ErrExhausted, "this process has used bytes that %s calls unspent. The pad was made twice, "+
			"copied or restored from a backup, or its copies differ in their reply share or their use", t.statePath())
		return nil, diag.Advise(err, "Nothing was spent. %s Make a new pad to send with.", t.makeReceiveOnly())
	}
	return undo, nil
}

// noteReceived keeps this process from using a message's bytes again, through any copy.
func (t *transaction) noteReceived(h header) {
	start, err := t.readStart()
	defer clear(start)
	if err == nil {
		senders.Receive(start, h.sender, t.layout(), h.spends())
	}
}

// layout is that of a pad for messages.
func (t *transaction) layout() senders.Layout {
	return senders.Layout{PadBytes: t.state.PadBytes, ReplyBytes: t.state.ReplyBytes}
}

func (t *transaction) readStart() ([]byte, error) {
	start := make([]byte, min(t.state.PadBytes, senders.StartBytes))
	return start, t.read(start, 0)
}
