package senders

import (
	"cmp"

	"github.com/privamp/privamp/internal/padstate"
)

// A Layout says which bytes of a pad serve what. The two roles keep apart only while all copies have the same one.
type Layout struct {
	PadBytes, ReplyBytes int64
	IsHandedOver         bool
}

// Spend records bytes that a copy is about to use. It reports false if this process has used the pad under another
// layout, or has spent these bytes or later ones in that role. Call undo only if the bytes were not used after all.
func Spend(pad []byte, role uint8, layout Layout, bytes padstate.Range) (undo func(), isFresh bool) {
	lock.Lock()
	defer lock.Unlock()
	r := keep(pad)
	before := r.spentTo[role-1]
	if bytes.Start < before || cmp.Or(r.layout, layout) != layout {
		return nil, false
	}
	r.layout, r.spentTo[role-1] = layout, bytes.End
	return func() {
		lock.Lock()
		defer lock.Unlock()
		if r.spentTo[role-1] == bytes.End {
			r.spentTo[role-1] = before
		}
		if r.spentTo == [2]int64{} && !r.hasReceived {
			r.layout = Layout{}
		}
	}, true
}

// Receive records that a genuine message has come under a layout.
func Receive(pad []byte, layout Layout) {
	lock.Lock()
	defer lock.Unlock()
	r := keep(pad)
	r.layout, r.hasReceived = cmp.Or(r.layout, layout), true
}
