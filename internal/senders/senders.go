// Package senders is what one process knows of the copies of a pad: those that it has made that can send, and what it
// has spent through any. Two copies would send with the same bytes, and neither's state would show it.
package senders

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"io"
	"slices"
	"sync"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/padstate"
)

// StartBytes is how much of its start identifies a pad. That is a hash key, which no message zeroes.
const StartBytes = padstate.KeyBytes

// The roles are 1 and 2. A copy that only receives counts as a third.
const (
	Receiver = 0
	roles    = 3
)

// A record is what is known of one pad.
type record struct {
	claims     [roles]*Claim
	spentTo    [roles]int64
	layout     Layout   // zero until the pad is first used
	storeShare *float64 // nil until a store is made of it
}

var (
	salt = rand.Text()

	lock    sync.Mutex
	records = map[[sha256.Size]byte]*record{}
	byPath  = map[string]*Claim{}
)

// ReadStart returns the bytes that identify a pad, for the caller to clear. It gives fewer, which are no pad, if r is
// short or fails: that shows when the caller reads the rest.
func ReadStart(r io.ReaderAt) []byte {
	start := make([]byte, StartBytes)
	n, _ := r.ReadAt(start, 0)
	clear(start[n:])
	return start[:n]
}

// digestOf is salted, so that the map's timing tells nothing of the pad.
func digestOf(pad []byte) [sha256.Size]byte {
	salted := append([]byte(salt), pad[:StartBytes]...)
	defer clear(salted)
	return sha256.Sum256(salted)
}

// find returns the record of the pad with this start, or an empty one that is not kept. It needs the lock.
func find(pad []byte) *record {
	if len(pad) < StartBytes { // it is too short to send with
		return new(record)
	}
	return cmp.Or(records[digestOf(pad)], new(record))
}

// keep is [find] for a caller that changes the record.
func keep(pad []byte) *record {
	r := find(pad)
	if len(pad) >= StartBytes {
		records[digestOf(pad)] = r
	}
	return r
}

// Known reports whether this process has ever made or spent a copy in this role of the pad with this start.
func Known(pad []byte, role uint8) bool {
	lock.Lock()
	defer lock.Unlock()
	r := find(pad)
	return role != Receiver && role < roles && (r.claims[role] != nil || r.spentTo[role] > 0)
}

// CheckNotPad refuses bytes that start a pad which this process has used, or has saved and can still find.
func CheckNotPad(name string, start []byte) error {
	lock.Lock()
	defer lock.Unlock()
	r := find(start)
	if r.layout != (Layout{}) || slices.ContainsFunc(r.claims[:], (*Claim).exists) {
		return diag.Invalid("%s is a pad that this process has saved or used, so this would use its bytes twice", name)
	}
	for _, c := range r.claims {
		c.warnIfMoved(name + " has the same bytes")
	}
	return nil
}

// Forget makes the process like a new one. It is for tests that play several machines.
func Forget() {
	lock.Lock()
	defer lock.Unlock()
	clear(records)
	clear(byPath)
}
