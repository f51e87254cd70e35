package otp

import (
	"context"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/padstate"
	"github.com/privamp/privamp/internal/senders"
	"github.com/privamp/privamp/internal/system/safefile"
)

// A Draft is a new pad that is written piece by piece, and appears whole or not at all. Write the pad,
// call Finish and then Publish, and always call Close. Use it on one goroutine at a time.
type Draft struct {
	path       string
	pad, state *safefile.File
	screen     screen
	strictness strictness
	claim      *senders.Claim
	finished   bool
}

// NewDraft starts a pad that will be at path, with its state file at path + ".state". Neither may exist.
func NewDraft(path string, opts ...Option) (*Draft, error) {
	p, err := newPad(opts)
	if err != nil {
		return nil, err
	}
	pad, err := safefile.Create(path, safefile.Secret)
	if err != nil {
		return nil, err
	}
	state, err := safefile.Create(path+padstate.Suffix, safefile.Secret)
	if err != nil {
		pad.Close()
		return nil, err
	}
	return &Draft{path: path, pad: pad, state: state, screen: screen{tier: p.tier}, strictness: p.strictness}, nil
}

var errFinished = diag.Errorf(ErrInvalid, "the Draft is finished, or was not made by NewDraft")

// Write appends to the pad.
func (d *Draft) Write(b []byte) (int, error) {
	if d.finished || d.pad == nil {
		return 0, errFinished
	}
	n, err := d.pad.Write(b)
	d.screen.add(b[:n])
	return n, err
}

// Finish checks the pad as [Init] does, though it may be too short for a message. It then makes the
// pad and its state durable, which is the slow part. Neither has its name yet.
func (d *Draft) Finish(c Config) error {
	if d.finished || d.pad == nil {
		return errFinished
	}
	state, err := c.state(d.screen.bytes, d.strictness)
	if err != nil {
		return err
	}
	if err := d.screen.verdict(context.Background(), d.path, d.pad, c.ReceiveOnly); err != nil {
		return err
	}
	d.claim = d.screen.claim(state, d.path+padstate.Suffix)
	d.finished = true
	_, err = d.state.Write(state.Marshal())
	if err == nil {
		err = safefile.Sync(d.pad, d.state)
	}
	if err != nil {
		d.Close()
	}
	return err
}

// Publish gives both files their names. If it fails, neither has one.
func (d *Draft) Publish() error {
	if !d.finished || d.pad == nil {
		return diag.Errorf(ErrInvalid, "the Draft is not finished, or is closed")
	}
	if !d.claim.Resume() {
		return diag.Errorf(ErrInvalid, "another copy of this pad has been made since the Draft failed to be published")
	}
	err := safefile.Publish(d.pad, d.state)
	d.claim.End(err == nil)
	return err
}

// Close ends the Draft's use. Unless it was published, nothing is left of it.
func (d *Draft) Close() error {
	if d.pad != nil {
		d.pad.Close()
		d.state.Close()
	}
	d.claim.End(false)
	d.screen.clear()
	d.pad, d.state = nil, nil
	return nil
}
