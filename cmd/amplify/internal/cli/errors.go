package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"syscall"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/internal/armor"
	"github.com/privamp/privamp/internal/errkind"
	"github.com/privamp/privamp/internal/ledger"
	"github.com/privamp/privamp/internal/system/memory"
	"github.com/privamp/privamp/otp"
	"github.com/privamp/privamp/vectors"
)

const (
	statusIO     = 1
	statusUsage  = 2
	statusCheck  = 3
	statusTooFew = 4
)

// outcomes gives the exit status for each kind of error, and the way out unless the error has its own.
var outcomes = []struct {
	kind   error
	status int
	advice string
}{
	{amplify.ErrNotEnoughEntropy, statusTooFew, "Use a longer key or a shorter output, or see `amplify budget --table` for what a larger --epsilon allows."},
	{amplify.ErrImplausibleKey, statusTooFew, "Check that this is the right file, or state the entropy that it really has."},
	{amplify.ErrKeysDiffer, statusCheck, "Correct the errors between the two keys, count what that discloses in the leak, and start again."},
	{amplify.ErrSelfCheck, statusCheck, "Nothing was written or spent. Unless an input changed during the run, " +
		"this build or machine is faulty: run `amplify vectors check`, and please report it."},
	{amplify.ErrDamaged, statusCheck, "Have the first party send it again."},
	{otp.ErrExhausted, statusTooFew, "Nothing was spent. Send less, or make a new pad."},
	{otp.ErrForged, statusCheck, "Nothing was spent, so the true message still opens: have it sent again."},
	{otp.ErrReplay, statusCheck, "A message opens only once."},
	{otp.ErrState, statusCheck, "Make a new pad. If this one was never used, or is only to receive, `amplify pad init` gives it a new state."},
	{ledger.ErrDamaged, statusCheck, "Use a new key. Delete the ledger only if no pad from this key was ever used, and add 64 to the leak for each seed that was sent."},
	{armor.ErrDamaged, statusCheck, "Copy it again, from its BEGIN line to its END line."},
	{otp.ErrInvalid, statusUsage, ""},
	{ledger.ErrVersion, statusUsage, ""},
	{armor.ErrNotFound, statusUsage, "Give the file as it was written, or text that holds its BEGIN and END lines."},
	{vectors.ErrOutputLength, statusUsage, "Give it with --out-bits."},
	{vectors.ErrMismatch, statusCheck, ""},
	{errCheck, statusCheck, ""},
	{amplify.ErrInvalid, statusUsage, ""},
	{keyfile.ErrRefused, statusUsage, "Mend the file. If you are sure of its form, name that with --key-format raw, hex, base64, bits, npy or json."},
	{errUsage, statusUsage, ""},
	{fs.ErrExist, statusUsage, "Nothing is ever overwritten: move that file away, or choose another name."},
	{fs.ErrNotExist, statusUsage, "Check the path."},
	{syscall.ENOTDIR, statusUsage, "Check the path."},
	{syscall.ENOSPC, statusIO, "Free some space, or write to another disk, and run the command again."},
}

var (
	errUsage = errors.New("bad usage")
	errCheck = errors.New("a check failed")
)

func usage(format string, a ...any) error       { return errkind.Errorf(errUsage, format, a...) }
func checkFailed(format string, a ...any) error { return errkind.Errorf(errCheck, format, a...) }

// A hintedError comes with its way out.
type hintedError struct {
	error
	advice string
}

func (e *hintedError) Unwrap() error { return e.error }

func hint(err error, format string, a ...any) error {
	return &hintedError{err, fmt.Sprintf(format, a...)}
}

// inFile puts a file's name before an error that is about its contents.
func inFile(name string, err error) error {
	if _, named := errors.AsType[*fs.PathError](err); named || err == nil {
		return err
	}
	return fmt.Errorf("%s: %w", name, err)
}

// fail prints an error with its way out, and returns the exit status.
func (s *session) fail(err error) int {
	s.progress.erase()
	if e, ok := errors.AsType[*amplify.MemoryError](err); ok {
		needed := memory.Format(e.NeededBytes + baseBytes + s.heldBytes)
		err = hint(usage("not enough memory: even in blocks, this needs %s", needed), "Allow that much with --max-memory, or free it.")
	}
	if errors.Is(err, syscall.EPIPE) {
		return statusIO // the reader has had enough, as with head
	}
	status, advice := statusIO, ""
	for _, o := range outcomes {
		if errors.Is(err, o.kind) {
			status, advice = o.status, o.advice
			break
		}
	}
	if isOverlong(err) {
		status, advice = statusCheck, overlongAdvice
	}
	if e, ok := errors.AsType[*hintedError](err); ok {
		advice = e.advice
	}
	fmt.Fprintln(s.stderr, "amplify:", printable(err.Error()))
	if advice != "" {
		fmt.Fprintln(s.stderr, printable(advice))
	}
	return status
}
