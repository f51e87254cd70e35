//go:build cgo

package main

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"io"
	"os"
	"sync"

	"github.com/privamp/privamp/amplify/party"
	"github.com/privamp/privamp/internal/diag"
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

// admitSender adds a pad that package party has just saved. Its ledger cannot know of a copy that this
// process has saved in another way, or from another file of the key: the new one then only receives.
func admitSender(path string, role otp.Role, result *party.Result) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	start := make([]byte, senderBytes)
	defer clear(start)
	_, err = file.ReadAt(start, 0)
	if err == io.EOF {
		return nil // it is too short to send with
	}
	if err != nil {
		return err
	}
	if _, isSaved := senders.LoadOrStore(newSender(start, role), true); !isSaved || result.ReceiveOnly {
		return nil
	}
	result.ReceiveOnly = true
	result.Cautions = append(result.Cautions, diag.Warn(diag.ReceiveOnly,
		"this process has saved this pad in this role before, so this copy can only receive."))
	return stopSending(path, role, result.Fingerprint)
}

// stopSending gives a new pad the state of a copy that only receives.
func stopSending(path string, role otp.Role, label string) error {
	pad, err := otp.Open(path)
	if err != nil {
		return err
	}
	status, statusErr := pad.Status()
	strict, strictErr := pad.Strict()
	if err := errors.Join(statusErr, strictErr, os.Remove(path+".state")); err != nil {
		return err
	}
	config := otp.Config{Role: role, ReplyBytes: status.ReplyBytes, Label: label, ReceiveOnly: true}
	_, err = otp.Init(context.Background(), path, config, otp.WithStrict(strict), otp.WithPadBytes(status.PadBytes))
	return err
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
		return diag.Advise(err, "For a copy that only opens messages, set `receive_only`.")
	}
	err := save()
	if err != nil {
		senders.Delete(this)
	}
	return err
}
