//go:build cgo

package main

// #include "exports.h"
import "C"
import "github.com/privamp/privamp/internal/diag"

// An output is a caller's buffer, which is filled from its start.
type output struct {
	name    string
	buffer  []byte
	written int
	length  *C.size_t // the caller's, for the length of the result
}

// need refuses a buffer of less than size bytes. Call it before anything is spent.
func (o *output) need(size int) error {
	if len(o.buffer) < size {
		return diag.Invalid("the buffer %s has %d bytes, and needs at least %d", o.name, len(o.buffer), size)
	}
	return nil
}

func (o *output) Write(b []byte) (int, error) {
	if err := o.need(o.written + len(b)); err != nil {
		return 0, err
	}
	o.written += copy(o.buffer[o.written:], b)
	return len(b), nil
}

// finish gives the caller the length of the result, or after a failure clears it. It returns the status.
func (o *output) finish(status C.int) C.int {
	if status == C.AMPLIFY_OK {
		*o.length = C.size_t(o.written)
	} else {
		clear(o.buffer[:o.written])
	}
	return status
}
