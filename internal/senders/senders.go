// Package senders knows which copies of pads this process has made that can send. Two such copies of one pad in one
// role would send with the same bytes, and neither's state would show it.
package senders

import (
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"io/fs"
	"os"
	"sync"

	"github.com/privamp/privamp/internal/system/safefile"
)

// StartBytes is how much of its start identifies a pad. A shorter pad cannot send.
const StartBytes = 32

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
)

func senderOf(pad []byte, role uint8) sender {
	salted := append([]byte(salt), pad[:StartBytes]...)
	defer clear(salted)
	return sender{sha256.Sum256(salted), role}
}

// Known reports whether this process has ever made a copy in this role of the pad that starts with these bytes.
func Known(pad []byte, role uint8) bool {
	if len(pad) < StartBytes {
		return false
	}
	lock.Lock()
	defer lock.Unlock()
	return bySender[senderOf(pad, role)] != nil
}

// Begin claims a role of a pad for a copy whose state will be at statePath. It reports false if another copy has that
// role and still exists. Call [Claim.End] afterwards.
func Begin(pad []byte, role uint8, statePath string) (_ *Claim, canSend bool) {
	if len(pad) < StartBytes {
		return nil, true
	}
	c := &Claim{sender: senderOf(pad, role), statePath: statePath, isPending: true}
	lock.Lock()
	defer lock.Unlock()
	c.earlier = bySender[c.sender]
	if c.earlier != nil && c.earlier.exists() {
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
