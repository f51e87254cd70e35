// Package otp sends authenticated one-time-pad messages, and sees to it that no byte of a pad is
// used twice. Both secrecy and authentication hold against unlimited computing power.
//
// A pad is a file of secret random bytes that two parties hold, each with a state file beside it.
// It has a lane for each direction. A lane's first 16 bytes are its hash key, and a message spends
// 16 bytes of the lane plus its own length, rounded up to a multiple of 16. Messages may arrive in any
// order, and each opens once.
//
// Any number of goroutines and processes may use one pad. A crash may waste some of it, but reuses
// none and loses no message. Never copy a pad or restore it from a backup: each copy would send
// with the same bytes.
//
// Later versions keep this API, and open every state file and message that this version writes.
package otp

import (
	"errors"
	"fmt"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/kernel"
)

// Errors other than those of reading and writing match one of these under [errors.Is].
var (
	// ErrInvalid reports an argument that makes no sense, or input that is not a message.
	ErrInvalid = diag.ErrPadInvalid
	// ErrExhausted is matched by an [*ExhaustedError], and by sending with a copy that can only receive.
	ErrExhausted = diag.ErrExhausted
	// ErrForged reports a message that was changed, or that the other party did not send with this pad.
	ErrForged = diag.ErrForged
	// ErrUnaligned reports a message that a strict pad refuses because it does not start at a block.
	// See [Pad.Relax]. It also matches ErrForged.
	ErrUnaligned = errors.New("unaligned message")
	// ErrReplay reports a message whose part of the pad is spent.
	ErrReplay = diag.ErrReplay
	// ErrReused reports a message whose valid tag proves that two copies of the pad send with the same bytes.
	// If those are in this copy's lane, it can only receive from then on, and the error also matches
	// ErrForged. If they are in the other party's, it also matches ErrReplay.
	ErrReused = diag.ErrReused
	// ErrState reports a state file that is missing, damaged, older than its pad, or for another length.
	ErrState = diag.ErrPadState
	// ErrOverlong reports a pad that is longer than its state or its seed file says. It may hold raw key
	// bytes, and must not be used; see docs/reference/compatibility.md. It also matches ErrState.
	ErrOverlong = errors.New("overlong pad")
)

// An ExhaustedError reports a message that is longer than what is left. Nothing has been spent.
type ExhaustedError struct {
	// NeededBytes is the message's length plus [Overhead]. For an endless reader, it counts as far as was read.
	NeededBytes int64
	// LeftBytes is what is left to send with.
	LeftBytes int64
	endless   bool
}

func (e *ExhaustedError) Error() string {
	more := ""
	if e.endless {
		more = "more than "
	}
	return fmt.Sprintf("the message has %s%d bytes, so it needs %[1]s%[3]d bytes of pad, and %d are left to send with",
		more, e.NeededBytes-Overhead, e.NeededBytes, e.LeftBytes)
}

// Unwrap returns [ErrExhausted].
func (e *ExhaustedError) Unwrap() error { return ErrExhausted }

// Overhead is how many bytes of pad a message spends on its tag. Up to 15 more are skipped after it.
const Overhead = 16

// An Option says how work is carried out.
type Option func(*Pad)

// WithKernel forces a kernel tier by name, as the environment variable AMPLIFY_KERNEL does. Every call
// heeds it.
func WithKernel(name string) Option { return func(p *Pad) { p.kernel = name } }

// WithProgress has f called from time to time with the share of the current call that is done.
// [Init], [Pad.Encrypt] and [Pad.Decrypt] heed it.
func WithProgress(f func(done float64)) Option { return func(p *Pad) { p.progress = f } }

// A Warning is what a user should be told of a call that succeeded. docs/reference/scripts.md lists the kinds.
type Warning = diag.Warning

// WithWarnings has f called with each warning. [Pad.Decrypt] heeds it.
func WithWarnings(f func(Warning)) Option { return func(p *Pad) { p.warn = f } }

// WithPadBytes has [Init] refuse a pad of another length than this one, which its seed file states. No
// other call heeds it.
func WithPadBytes(bytes int64) Option { return func(p *Pad) { p.wantBytes = bytes } }

// A Pad names a pad's two files, and holds nothing open. Make one with [Open], [Init] or [Create].
type Pad struct {
	path      string // absolute, and without symbolic links
	kernel    string
	tier      kernel.Tier
	progress  func(done float64)
	warn      func(Warning)
	wantBytes int64

	strictness strictness // of a new pad
}
