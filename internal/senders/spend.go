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
	before := r.spentTo[role]
	if bytes.Start < before || cmp.Or(r.layout, layout) != layout {
		return nil, false
	}
	r.layout, r.spentTo[role] = layout, bytes.End
	return func() {
		lock.Lock()
		defer lock.Unlock()
		if r.spentTo[role] == bytes.End {
			r.spentTo[role] = before
		}
		if r.spentTo == [roles]int64{} {
			r.layout = Layout{}
		}
	}, true
}

// Receive records the bytes of a genuine message from a sender, whose copy may be anywhere.
func Receive(pad []byte, sender uint8, layout Layout, bytes padstate.Range) {
	lock.Lock()
	defer lock.Unlock()
	r := keep(pad)
	r.layout, r.spentTo[sender] = cmp.Or(r.layout, layout), max(r.spentTo[sender], bytes.End)
}

// ShareStore records the second party's share of a store that is about to be made. It reports false if this process has
// handed the pad over with another share, since both ends could then take the same keys.
func ShareStore(pad []byte, share float64) bool {
	lock.Lock()
	defer lock.Unlock()
	r := keep(pad)
	if r.layout.IsHandedOver && r.storeShare != nil {
		return *r.storeShare == share
	}
	r.storeShare = &share
	return true
}
