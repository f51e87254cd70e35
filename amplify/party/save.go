package party

import (
	"slices"
	"sync"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/senders"
	"github.com/privamp/privamp/otp"
)

// saving makes one step of looking for an earlier copy and making this one.
var saving sync.Mutex

// Save puts a pad from [Extract] or [Derive] on disk, as [otp.Create] does. Its seed supplies the Label and the
// ReplyBytes, and is nil for a pad that was made elsewhere.
//
// Unless the Config is ReceiveOnly, it refuses a pad that this process has saved in that role before, even if that
// copy has been deleted.
func Save(path string, pad []byte, seed *amplify.Seed, c otp.Config, opts ...otp.Option) (*otp.Pad, error) {
	if seed != nil {
		if want := seed.Header().OutputBits / 8; len(pad) != want {
			return nil, diag.Invalid("the pad has %d bytes, and its seed file makes one of %d", len(pad), want)
		}
		c = labelled(c, seed)
		opts = append(slices.Clip(opts), otp.WithStrict(seed.Strict()))
	}
	saving.Lock()
	defer saving.Unlock()
	if !c.ReceiveOnly && senders.Known(pad, uint8(c.Role)) {
		err := diag.Invalid("this pad has been made or saved as the %v party's before, "+
			"and two copies would send with the same bytes", c.Role)
		return nil, diag.Advise(err, "For a copy that only opens messages, set %s.", diag.ReceiveOnlyCopy)
	}
	return otp.Create(path, pad, c, opts...)
}

// labelled adds what a seed says of its pad.
func labelled(c otp.Config, seed *amplify.Seed) otp.Config {
	c.Label, c.ReplyBytes = seed.Fingerprint(), int64(seed.Header().ReplyBytes)
	return c
}
