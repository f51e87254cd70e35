//go:build cgo

package main

import (
	"crypto/rand"
	"crypto/sha256"
	"io"
	"os"
	"sync"

	"github.com/privamp/privamp/internal/errkind"
	"github.com/privamp/privamp/otp"
)

// A sender stands for a copy of a pad that can send. The digest is of the pad's start, and is salted so that
// the set's timing tells nothing of that. It never leaves the process.
type sender struct {
	digest [sha256.Size]byte
	role   otp.Role
}

var (
	senders sync.Map // the set of those that this process has saved
	salt    = rand.Text()
)

const senderBytes = 32 // of the pad's start

func newSender(pad []byte, role otp.Role) sender {
	salted := append([]byte(salt), pad[:min(len(pad), senderBytes)]...)
	defer clear(salted)
	return sender{sha256.Sum256(salted), role}
}

// noteSender adds a pad that package party has just saved. It is too late to fail, so one that cannot
// be read is left out.
func noteSender(path string, role otp.Role) {
	file, err := os.Open(path)
	if err != nil {
		return
	}
	defer file.Close()
	start := make([]byte, senderBytes)
	defer clear(start)
	if _, err := io.ReadFull(file, start); err == nil {
		senders.Store(newSender(start, role), true)
	}
}

// saveOnce refuses a second copy of a pad in one role, as far as one process can know of it.
func saveOnce(pad []byte, config otp.Config, save func() error) error {
	if config.ReceiveOnly {
		return save()
	}
	this := newSender(pad, config.Role)
	if _, isSaved := senders.LoadOrStore(this, true); isSaved {
		err := invalid("this pad has been saved as the %v party's before, "+
			"and two copies would send with the same bytes", config.Role)
		return errkind.Advise(err, "For a copy that only opens messages, set `receive_only`.")
	}
	err := save()
	if err != nil {
		senders.Delete(this)
	}
	return err
}
