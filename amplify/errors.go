package amplify

import (
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/system/memory"
)

// Every error of this package matches one of these under [errors.Is], unless it comes from the
// caller's own reader, writer or context.
var (
	// ErrInvalid reports an argument or a file that makes no sense, or that passes a limit.
	ErrInvalid = diag.ErrInvalid
	// ErrNotEnoughEntropy is matched by a [*BudgetError].
	ErrNotEnoughEntropy = diag.ErrNotEnoughEntropy
	// ErrImplausibleKey reports a key that is too regular to have the stated entropy.
	ErrImplausibleKey = diag.ErrImplausibleKey
	// ErrKeysDiffer reports a key that fails the first party's key confirmation.
	ErrKeysDiffer = diag.ErrKeysDiffer
	// ErrTooManyErrors reports a key that differs in more bits than a syndrome can correct. Such an error
	// matches ErrKeysDiffer too.
	ErrTooManyErrors = diag.ErrTooManyErrors
	// ErrDamaged reports a seed file that was cut short or changed.
	ErrDamaged = diag.ErrSeedDamaged
	// ErrFingerprint reports a seed file that does not have the fingerprint that it should.
	ErrFingerprint = diag.ErrFingerprint
	// ErrSelfCheck reports an output that is not the hash of the key, and must not be used. Either the
	// key or the seed changed during the call, or this build or this machine is faulty.
	ErrSelfCheck = diag.ErrSelfCheck
)

// A BudgetError reports that the key has too little entropy for the output.
type BudgetError struct {
	// MissingBits is how much more min-entropy would be enough.
	MissingBits int
	text        string
}

func (e *BudgetError) Error() string { return e.text }

// Unwrap returns [ErrNotEnoughEntropy].
func (e *BudgetError) Unwrap() error { return ErrNotEnoughEntropy }

// A MemoryError reports that the work does not fit in the memory allowed, even when cut into blocks.
type MemoryError struct {
	// NeededBytes is the least limit under which it would.
	NeededBytes int64
}

func (e *MemoryError) Error() string {
	return "not enough memory: the work needs " + memory.Format(e.NeededBytes)
}

// Unwrap returns [ErrInvalid].
func (e *MemoryError) Unwrap() error { return ErrInvalid }

// Is lets the command and the C library tell this error from other invalid input.
func (e *MemoryError) Is(target error) bool { return target == diag.ErrMemory }

// A Warning is what a user should be told of a run that succeeded: a safeguard that did not apply, or a figure
// that is allowed but unlikely to be meant.
//
// Its field Kind, such as "not-uniform", is for programs. docs/reference/scripts.md lists the kinds, and later versions
// may add more. Its method String gives the text for people, whose wording may change.
type Warning = diag.Warning
