//go:build cgo

package main

import (
	"io"

	"github.com/privamp/privamp/internal/diag"
)

// A socket is the library's duplicate of a caller's connected stream socket. It does not block a thread, so Close ends
// a wait, and Nagle's algorithm is off.
type socket struct {
	io.ReadWriteCloser
	shutDown func() error
}

var errNotStream = diag.Invalid("it is not a connected stream, over TCP or in the Unix domain")

// openSocket leaves the caller's descriptor open.
func openSocket(descriptor int64) (socket, error) {
	s, err := duplicate(descriptor)
	if err != nil {
		return s, diag.Invalid("socket %d cannot be used: %v", descriptor, err)
	}
	return s, nil
}

// Close shuts the connection down first, or the caller's descriptor would keep the peer waiting.
func (s socket) Close() error {
	s.shutDown()
	return s.ReadWriteCloser.Close()
}
