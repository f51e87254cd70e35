package amplify

import (
	"errors"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/system/memory"
)

// Every error of this package matches one of these under [errors.Is], unless it comes from the
// caller's own reader, writer or context.
var (
	// ErrInvalid reports an argument or a file that makes no sense, or that passes a limit.
	ErrInvalid = errors.New("invalid input")
	// ErrNotEnoughEntropy is matched by a [*BudgetError].
	ErrNotEnoughEntropy = errors.New("not enough entropy")
	// ErrImplausibleKey reports a key that is too regular to have the stated entropy.
	ErrImplausibleKey = errors.New("implausible key")
	// ErrKeysDiffer reports a key that fails the first party's key confirmation.
	ErrKeysDiffer = errors.New("the keys differ")
	// ErrTooManyErrors reports a key that differs in more bits than a syndrome can correct. Such an error
	// matches ErrKeysDiffer too.
	ErrTooManyErrors = errors.New("too many errors to correct")
	// ErrDamaged reports a seed file that was cut short or changed.
	ErrDamaged = errors.New("damaged seed file")
	// ErrFingerprint reports a seed file that does not have the fingerprint that it should.
	ErrFingerprint = errors.New("wrong fingerprint")
	// ErrSelfCheck reports an output that is not the hash of the key, and must not be used. Either the
	// key or the seed changed during the call, or this build or this machine is faulty.
	ErrSelfCheck = errors.New("the self-check failed")
)

func errorf(kind error, format string, a ...any) error { return diag.Errorf(kind, format, a...) }

func selfCheckFailed(cause error) error {
	return errorf(ErrSelfCheck, "the self-check failed: %v", cause)
}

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
	return "not enough memory: even in blocks, the work needs " + memory.Format(e.NeededBytes)
}

// Unwrap returns [ErrInvalid].
func (e *MemoryError) Unwrap() error { return ErrInvalid }
