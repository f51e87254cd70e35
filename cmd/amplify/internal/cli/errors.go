package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"syscall"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/amplify/party"
	"github.com/privamp/privamp/internal/armor"
	"github.com/privamp/privamp/internal/diag"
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

// outcomes gives the exit status for each kind of error, and the advice for an error that has none.
var outcomes = []struct {
	kind   error
	status int
	advice string
}{
	{amplify.ErrNotEnoughEntropy, statusTooFew,
		"Use a longer key or a shorter output, or see `amplify budget --table` for what a larger --epsilon allows."},
	{amplify.ErrImplausibleKey, statusTooFew,
		"Check that this is the right file, or state the entropy that it really has."},
	{amplify.ErrKeysDiffer, statusCheck, ""},
	{amplify.ErrSelfCheck, statusCheck, "Nothing was written or spent. Unless an input changed during the run, " +
		"this build or machine is faulty: run `amplify vectors check`, and please report it."},
	{armor.ErrDamaged, statusCheck, "Copy it again, from its BEGIN line to its END line."},
	{armor.ErrNotFound, statusUsage, "Give the file as it was written, or text that holds its BEGIN and END lines."},
	{amplify.ErrDamaged, statusCheck, "Have the first party send it again."},
	{amplify.ErrFingerprint, statusCheck, ""},
	{amplify.ErrInvalid, statusUsage, ""},
	{party.ErrLedgerDamaged, statusCheck, ""},
	{party.ErrSeedRepeated, statusUsage, ""},
	{otp.ErrExhausted, statusTooFew, "Nothing was spent. Send less, or make a new pad."},
	{otp.ErrReused, statusCheck, ""},
	{otp.ErrForged, statusCheck, "Nothing was spent, so the genuine message still opens: have it sent again."},
	{otp.ErrReplay, statusCheck, ""},
	{otp.ErrState, statusCheck, "Make a new pad. If this one was never used, or is only to receive, " +
		"`amplify pad init` gives it a new state: give that its seed file with --seed, so that it can be checked."},
	{otp.ErrInvalid, statusUsage, ""},
	{keyfile.ErrTooLong, statusUsage,
		"A file of raw bytes is read in pieces, and needs no memory. --key-bits takes only the start of a pipe."},
	{keyfile.ErrEndless, statusUsage, "Say how much to read with --key-bits."},
	{keyfile.ErrChanged, statusUsage, "Wait until it is complete."},
	{keyfile.ErrLength, statusUsage, ""},
	{keyfile.ErrRefused, statusUsage, ""},
	{vectors.ErrOutputLength, statusUsage, "Give it with --out-bits."},
	{vectors.ErrMismatch, statusCheck, ""},
	{errCheck, statusCheck, ""},
	{errUsage, statusUsage, ""},
	{fs.ErrExist, statusUsage, "Nothing is ever overwritten: move that file away, or choose another name."},
	{fs.ErrNotExist, statusUsage, "Check the path."},
	{syscall.ENOTDIR, statusUsage, "Check the path."},
	{syscall.ENOSPC, statusIO, "Free some space, or write to another disk, and run the command again."},
}

// asFlag is how the command spells a setting.
func asFlag(setting diag.Setting) string {
	switch setting {
	case diag.KeyData:
		return "standard input, with --key -"
	case diag.PadPath:
		return "--out"
	case diag.Relax:
		return "`amplify pad relax PAD`"
	case diag.SeedPath:
		return "--seed-out"
	}
	return "--" + strings.ReplaceAll(setting.Name, "_", "-")
}

var (
	errUsage = errors.New("bad usage")
	errCheck = errors.New("a check failed")
)

func usage(format string, a ...any) error       { return diag.Errorf(errUsage, format, a...) }
func checkFailed(format string, a ...any) error { return diag.Errorf(errCheck, format, a...) }

// fail prints an error with its advice, and returns the exit status.
func (s *session) fail(err error) int {
	s.progress.erase()
	if isClosedPipe(err) {
		return statusIO // the reader closed the pipe, as head does
	}
	if e, ok := errors.AsType[*amplify.MemoryError](err); ok {
		needed := memory.Format(e.NeededBytes + baseBytes + s.heldBytes)
		err = diag.Advise(usage("not enough memory: even in blocks, this needs %s", needed),
			"Allow that much with --max-memory, or free it.")
	}
	cause, advice := diag.Explain(err, asFlag)
	status := statusIO
	for _, o := range outcomes {
		if errors.Is(err, o.kind) {
			status = o.status
			advice = cmp.Or(advice, o.advice)
			break
		}
	}
	s.warningLines().WriteTo(s.stderr)
	fmt.Fprintln(s.stderr, "amplify:", printable(cause))
	if advice != "" {
		fmt.Fprintln(s.stderr, printable(advice))
	}
	return status
}
