package party

import (
	"crypto/rand"
	"crypto/sha256"
	"slices"
	"sync"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/otp"
)

// Save puts a pad from [Extract] or [Derive] on disk, as [otp.Create] does. Its seed supplies the Label and the
// ReplyBytes, and is nil for a pad that was made elsewhere.
//
// Two copies in one role would send with the same bytes. So unless the Config is ReceiveOnly, Save refuses a pad that
// this package has saved in that role before. It cannot know of other processes.
func Save(path string, pad []byte, seed *amplify.Seed, c otp.Config, opts ...otp.Option) (*otp.Pad, error) {
	if seed != nil {
		if want := seed.Header().OutputBits / 8; len(pad) != want {
			return nil, diag.Invalid("the pad has %d bytes, and its seed file makes one of %d", len(pad), want)
		}
		c = labelled(c, seed)
		opts = append(slices.Clip(opts), otp.WithStrict(seed.Strict()))
	}
	if c.ReceiveOnly {
		return otp.Create(path, pad, c, opts...)
	}
	release, isNew := claimSender(pad, c.Role)
	if !isNew {
		err := diag.Invalid("this pad has been saved as the %v party's before, "+
			"and two copies would send with the same bytes", c.Role)
		return nil, diag.Advise(err, "For a copy that only opens messages, set %s.", diag.ReceiveOnlyCopy)
	}
	saved, err := otp.Create(path, pad, c, opts...)
	if err != nil {
		release()
	}
	return saved, err
}

// labelled adds what a seed says of its pad.
func labelled(c otp.Config, seed *amplify.Seed) otp.Config {
	c.Label, c.ReplyBytes = seed.Fingerprint(), int64(seed.Header().ReplyBytes)
	return c
}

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

const senderBytes = 32 // of the pad's start, which is the least that can send

// claimSender adds a pad to the set, and returns the function that undoes that.
func claimSender(pad []byte, role otp.Role) (release func(), isNew bool) {
	if len(pad) < senderBytes {
		return func() {}, true
	}
	salted := append([]byte(salt), pad[:senderBytes]...)
	defer clear(salted)
	this := sender{sha256.Sum256(salted), role}
	if _, isSaved := senders.LoadOrStore(this, true); isSaved {
		return func() {}, false
	}
	return func() { senders.Delete(this) }, true
}
