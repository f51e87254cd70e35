package otp

import (
	"context"
	"io"
	"os"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/padstate"
	"github.com/privamp/privamp/internal/system/safefile"
)

// chunkBytes is how much of a message is in memory at a time. It is a multiple of the hash's blocks.
const chunkBytes = 256 << 10

// A transaction has a pad to itself, for one message.
type transaction struct {
	*Pad
	ctx   context.Context
	state *padstate.State
	file  *safefile.Locked
}

// begin takes the lock, and finishes any zeroing that a crash cut short.
func (p *Pad) begin(ctx context.Context) (*transaction, error) {
	file, err := safefile.OpenLocked(ctx, p.path, os.O_RDWR)
	if err != nil {
		return nil, err
	}
	t := &transaction{Pad: p, ctx: ctx, file: file}
	t.state, err = p.load()
	if err == nil {
		err = t.zero()
	}
	if err != nil {
		t.end()
		return nil, err
	}
	return t, nil
}

func (t *transaction) end() { t.file.Close() }

// record makes the state durable, with a range that has just been spent.
func (t *transaction) record(unzeroed padstate.Range) error {
	t.state.Unzeroed = unzeroed
	data := t.state.Marshal()
	if len(data) > padstate.MaxBytes {
		return diag.Errorf(ErrState, "%s has no room for another gap between received messages", t.statePath())
	}
	return safefile.Replace(t.statePath(), data, safefile.Secret)
}

func (t *transaction) zero() error {
	r := t.state.Unzeroed
	if r.Len() == 0 {
		return nil
	}
	if err := safefile.Zero(t.file.File, r.Start, r.End); err != nil {
		return err
	}
	return t.record(padstate.Range{})
}

// afterwards words the failure of a step that comes when the output is complete, and must be kept.
func afterwards(err error) error {
	if err == nil {
		return nil
	}
	err = diag.Within(err, "the output is complete, but the pad could not be brought up to date")
	return diag.Also(err, diag.ErrPadBehind)
}

// read reads bytes that the state calls unspent, and makes sure that they have not been zeroed.
func (t *transaction) read(b []byte, offset int64) error {
	if err := bitstring.ReadFull(t.file, b, offset); err != nil {
		return err
	}
	if padstate.HasZeroWord(b) == 1 {
		return diag.Errorf(ErrState,
			"%s is older than its pad: bytes that it calls unspent have been used and zeroed", t.statePath())
	}
	return nil
}

// eachChunk calls f for each chunk of size bytes from r, and takes the progress from one share to another.
func (t *transaction) eachChunk(
	r io.Reader, size int64, from, to float64, f func(chunk []byte, at int64) error,
) error {
	buffer := make([]byte, min(size, chunkBytes))
	defer clear(buffer)
	for at := int64(0); at < size; at += chunkBytes {
		if err := t.ctx.Err(); err != nil {
			return err
		}
		t.report(from + (to-from)*float64(at)/float64(size))
		chunk := buffer[:min(chunkBytes, size-at)]
		if _, err := io.ReadFull(r, chunk); err == io.EOF || err == io.ErrUnexpectedEOF {
			return errChanged
		} else if err != nil {
			return err
		}
		if err := f(chunk, at); err != nil {
			return err
		}
	}
	return nil
}

var errChanged = diag.Errorf(ErrInvalid, "the input changed while it was being read")
