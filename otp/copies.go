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
	if state.ReceiveOnly {
		return nil
	}
	claim, canSend := senders.Begin(s.start[:min(s.bytes, senders.StartBytes)], state.Role, statePath)
	state.ReceiveOnly = !canSend
	return claim
}

// reserve refuses bytes that this process has spent through another copy, and then stops this one for good.
// Call undo if the bytes are not used after all.
func (t *transaction) reserve(r padstate.Range) (undo func(), err error) {
	start := make([]byte, min(t.state.PadBytes, senders.StartBytes))
	defer clear(start)
	if err := t.read(start, 0); err != nil {
		return nil, err
	}
	undo, isFresh := senders.Spend(start, t.state.Role, r)
	if !isFresh {
		err := diag.Errorf(ErrExhausted, "this process has already spent bytes that %s calls unspent, "+
			"so the pad was made twice, copied, or restored from a backup", t.statePath())
		return nil, diag.Advise(err, "Nothing was spent. %s Make a new pad to send with.", t.makeReceiveOnly())
	}
	return undo, nil
}
