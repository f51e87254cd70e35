// Package senders knows which copies of pads this process has made that can send, and how far it has spent each pad.
// Two such copies of one pad in one role would send with the same bytes, and neither's state would show it.
package senders

import (
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"io/fs"
	"os"
	"sync"

	"github.com/privamp/privamp/internal/padstate"
	"github.com/privamp/privamp/internal/system/safefile"
)

// StartBytes is how much of its start identifies a pad. That is a hash key, which no message zeroes.
const StartBytes = padstate.KeyBytes

// A sender is a pad in a role. The digest is salted, so that the set's timing tells nothing of the pad.
type sender struct {
	digest [sha256.Size]byte
	role   uint8
}

// A Claim stands for one copy. A nil Claim is that of a copy which cannot send.
type Claim struct {
	sender
	statePath string // without links once the copy is made, or "" if it could not be found then
	isPending bool   // its files are yet to appear
	earlier   *Claim // the one that it replaced
}

var (
	salt = rand.Text()

	lock     sync.Mutex
	bySender = map[sender]*Claim{}
	byPath   = map[string]*Claim{}
	spentTo  = map[sender]int64{} // through any copy, whoever made it
)

func senderOf(pad []byte, role uint8) sender {
	salted := append([]byte(salt), pad[:StartBytes]...)
	defer clear(salted)
	return sender{sha256.Sum256(salted), role}
}

// Known reports whether this process has ever made or spent a copy in this role of the pad with this start.
func Known(pad []byte, role uint8) bool {
	if len(pad) < StartBytes {
		return false
	}
	s := senderOf(pad, role)
	lock.Lock()
	defer lock.Unlock()
	return bySender[s] != nil || spentTo[s] > 0
}

// Spend records bytes that a copy is about to use. It reports false if this process has already spent them, or later
// ones, in that role. Call undo only if the bytes were not used after all.
func Spend(pad []byte, role uint8, r padstate.Range) (undo func(), isFresh bool) {
	if len(pad) < StartBytes {
		return func() {}, true
	}
	s := senderOf(pad, role)
	lock.Lock()
	defer lock.Unlock()
	before := spentTo[s]
	if r.Start < before {
		return nil, false
	}
	spentTo[s] = r.End
	return func() {
		lock.Lock()
		defer lock.Unlock()
		if spentTo[s] == r.End {
			spentTo[s] = before
		}
	}, true
}

// Forget makes the process like a new one. It is for tests that play several machines.
func Forget() {
	lock.Lock()
	defer lock.Unlock()
	clear(bySender)
	clear(byPath)
	clear(spentTo)
}

// Begin claims a role of a pad for a copy whose state will be at statePath. It reports false if another copy has that
// role and still exists, or has been spent from. Call [Claim.End] afterwards.
func Begin(pad []byte, role uint8, statePath string) (_ *Claim, canSend bool) {
	if len(pad) < StartBytes {
		return nil, true
	}
	c := &Claim{sender: senderOf(pad, role), statePath: statePath, isPending: true}
	lock.Lock()
	defer lock.Unlock()
	c.earlier = bySender[c.sender]
	if spentTo[c.sender] > 0 || c.earlier != nil && c.earlier.exists() {
		return nil, false
	}
	bySender[c.sender] = c
	return c, true
}

func (c *Claim) exists() bool {
	if c.isPending || c.statePath == "" {
		return true
	}
	_, err := os.Lstat(c.statePath)
	return !errors.Is(err, fs.ErrNotExist) && byPath[c.statePath] == c
}

// End records whether the copy was made. Only the first call counts.
func (c *Claim) End(isMade bool) {
	lock.Lock()
	defer lock.Unlock()
	if c == nil || !c.isPending {
		return
	}
	c.isPending = false
	if isMade {
		c.statePath = resolved(c.statePath)
		byPath[c.statePath] = c
	} else {
		bySender[c.sender] = c.earlier
	}
	c.earlier = nil
}

// resolved returns a name that depends on no link and no working folder, or "" if there is none.
func resolved(path string) string {
	path, err := safefile.Resolve(path, "")
	if err != nil {
		return ""
	}
	return path
}
