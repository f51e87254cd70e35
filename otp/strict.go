package otp

import (
	"context"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/padstate"
)

// A strictness is the caller's choice for a new pad.
type strictness uint8

const (
	strictByDefault strictness = iota
	strictAlways
	strictNever
)

// WithStrict says whether a new pad accepts only messages that start at a 16-byte block of their lane.
// The full bound on forgery needs that, but a program that knows only state files of version 1 sends others.
// For a pad from package amplify, give WithStrict(seed.Strict()).
//
// Without this option, a pad is strict unless its [Config] has a Label or is ReceiveOnly. A strict pad
// with a Label cannot be shared with such a program. [Create], [Init] and [NewDraft] heed the option.
func WithStrict(strict bool) Option {
	return func(p *Pad) {
		p.strictness = strictNever
		if strict {
			p.strictness = strictAlways
		}
	}
}

func (s strictness) appliesTo(c Config) bool {
	if s == strictByDefault {
		return c.Label == "" && !c.ReceiveOnly
	}
	return s == strictAlways
}

// Strict reports whether the pad accepts only aligned messages. See [WithStrict].
func (p *Pad) Strict() (bool, error) {
	state, err := p.load()
	if err != nil {
		return false, err
	}
	return state.Strict, nil
}

// Relax has a pad accept unaligned messages from now on, under the weaker bound on forgery in
// docs/reference/compatibility.md. It refuses a strict pad with a Label, whose other party sends no such messages.
func (p *Pad) Relax(ctx context.Context) error {
	t, err := p.begin(ctx)
	if err != nil {
		return err
	}
	defer t.end()
	if t.state.PeerAligns() {
		return diag.Errorf(ErrInvalid, "%s cannot be relaxed: its seed file has version 2 or later, "+
			"so an unaligned message for it is forged or damaged", p.path)
	}
	t.state.Strict = false
	return t.record(padstate.Range{})
}

// admitsOffset reports whether a message from the other party may start where this one does.
func admitsOffset(s *padstate.State, h header) bool {
	return !s.Strict || s.Aligned(s.Peer(), h.offset)
}

// unaligned returns the error for a message that a strict pad refuses. Its tag is not looked at, since
// the answer would help a forger as much as accepting the message.
func unaligned(s *padstate.State) error {
	const cause = "the message does not start at a 16-byte block of its lane"
	if s.PeerAligns() {
		return diag.Errorf(ErrForged, "%s, so it is forged or damaged", cause)
	}
	err := diag.Errorf(ErrUnaligned,
		"%s, so it is forged, damaged, or from a program that knows only state files of version 1", cause)
	return diag.Advise(diag.Also(err, ErrForged), "Nothing was spent. If the other party sent it with "+
		"such a program, %s lets this pad open it, under the weaker bound on forgery in docs/reference/compatibility.md.",
		diag.Relax)
}
