package diag

import (
	"context"
	"errors"
	"io/fs"
	"syscall"
)

// The kinds of error. The public packages export and document them.
var (
	ErrInvalid          = errors.New("invalid input")
	ErrMemory           = errors.New("not enough memory")
	ErrNotEnoughEntropy = errors.New("not enough entropy")
	ErrImplausibleKey   = errors.New("implausible key")
	ErrKeysDiffer       = errors.New("the keys differ")
	ErrTooManyErrors    = errors.New("too many errors to correct")
	ErrSeedDamaged      = errors.New("damaged seed file")
	ErrFingerprint      = errors.New("wrong fingerprint")
	ErrSelfCheck        = errors.New("the self-check failed")

	ErrLedgerDamaged = errors.New("damaged ledger")
	ErrSeedRepeated  = errors.New("repeated seed")

	ErrKeyRefused = errors.New("refused key file")
	ErrKeyTooLong = errors.New("the key is too long to hold in memory")
	ErrKeyEndless = errors.New("it is a device with no end")
	ErrKeyLength  = errors.New("wrong length of key")
	ErrKeyChanged = errors.New("it changed while it was being read")

	ErrPadInvalid = errors.New("invalid input")
	ErrExhausted  = errors.New("not enough pad")
	ErrForged     = errors.New("forged or damaged message")
	ErrReplay     = errors.New("replayed message")
	ErrReused     = errors.New("pad reused")
	ErrPadBehind  = errors.New("the pad is not up to date") // though the output is complete
	ErrPadState   = errors.New("unusable pad state")

	ErrLinkBroken = errors.New("broken link")
	ErrLinkEnded  = errors.New("the peer has ended the link")
	ErrStranger   = errors.New("the peer is a stranger")

	ErrArmorDamaged = errors.New("damaged armor")
	ErrNoArmor      = errors.New("no armor")

	ErrMismatch     = errors.New("wrong output")
	ErrOutputLength = errors.New("the length of the output is open")
)

// Invalid returns an error that matches [ErrInvalid].
func Invalid(format string, a ...any) error { return Errorf(ErrInvalid, format, a...) }

// The command's exit statuses, which the C library returns too.
const (
	StatusIO        = 1
	StatusUsage     = 2
	StatusCheck     = 3
	StatusTooFew    = 4
	StatusCancelled = 130
)

// outcomes gives the status of each kind of error, and its name in amplify.h. The first match counts.
var outcomes = []struct {
	status int
	name   string
	kinds  []error
}{
	{StatusCancelled, "cancelled", []error{context.Canceled}},

	{StatusIO, "link-ended", []error{ErrLinkEnded}},
	{StatusIO, "link-broken", []error{ErrLinkBroken}},

	{StatusTooFew, "entropy", []error{ErrNotEnoughEntropy}},
	{StatusTooFew, "implausible-key", []error{ErrImplausibleKey}},
	{StatusTooFew, "pad-exhausted", []error{ErrExhausted}},

	{StatusCheck, "too-many-errors", []error{ErrTooManyErrors}},
	{StatusCheck, "keys-differ", []error{ErrKeysDiffer}},
	{StatusCheck, "self-check", []error{ErrSelfCheck, ErrMismatch}},
	{StatusCheck, "fingerprint", []error{ErrFingerprint}},
	{StatusCheck, "pad-reused", []error{ErrReused}},
	{StatusCheck, "stranger", []error{ErrStranger}},
	{StatusCheck, "forged", []error{ErrForged}},
	{StatusCheck, "replayed", []error{ErrReplay}},
	{StatusCheck, "pad-state", []error{ErrPadState}},
	{StatusCheck, "damaged", []error{ErrSeedDamaged, ErrLedgerDamaged, ErrArmorDamaged}},

	{StatusUsage, "memory", []error{ErrMemory, ErrKeyTooLong}},
	{StatusUsage, "invalid", []error{
		ErrInvalid, ErrPadInvalid, ErrSeedRepeated, ErrNoArmor, ErrOutputLength,
		ErrKeyRefused, ErrKeyEndless, ErrKeyLength, ErrKeyChanged,
	}},
	{StatusUsage, "file-exists", []error{fs.ErrExist}},
	{StatusUsage, "no-such-file", []error{fs.ErrNotExist, syscall.ENOTDIR}},
}

// Outcome returns an error's status, and the name of its kind.
func Outcome(err error) (status int, name string) {
	for _, o := range outcomes {
		for _, kind := range o.kinds {
			if errors.Is(err, kind) {
				return o.status, o.name
			}
		}
	}
	if _, ok := errors.AsType[*fs.PathError](err); ok {
		return StatusIO, "file"
	}
	return StatusIO, "internal"
}
