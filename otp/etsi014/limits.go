package etsi014

import (
	"time"

	"github.com/privamp/privamp/otp/store"
)

// The limits of a request. docs/reference/server.md states them, and those below.
const (
	defaultKeyBits = 256
	minKeyBits     = store.MinKeyBits
	maxKeyBits     = 8192
	maxKeys        = 1024 // so a request takes at most 1 MiB
	maxBodyBytes   = 256 << 10
)

// The limits of [Handler.Serve].
const (
	maxHeaderBytes = 8 << 10 // to which net/http adds up to 8 KiB that it reads ahead
	maxAdmitted    = 256     // connections of the application
	maxStrangers   = 256     // connections that have not made a request as the application
)

// waits holds the longest time for each step.
type waits struct {
	read  time.Duration // for a handshake, and for all of a request
	store time.Duration // for the store's lock
	reply time.Duration // from a request's headers to the end of its reply, so more than the two above
	idle  time.Duration // between requests
	stop  time.Duration // for the requests in flight, so more than a reply
}

var statedWaits = waits{
	read:  5 * time.Second,
	store: 5 * time.Second,
	reply: 20 * time.Second,
	idle:  2 * time.Minute,
	stop:  25 * time.Second,
}
