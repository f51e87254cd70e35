package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"syscall"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/internal/armor"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/system/memory"
	"github.com/privamp/privamp/otp"
	"github.com/privamp/privamp/vectors"
)

// advice is for each kind of error that has none of its own. The first match counts.
var advice = []struct {
	kind error
	text string
}{
	{amplify.ErrNotEnoughEntropy,
		"Use a longer key or a shorter output, or see `amplify budget --table` for what a larger --epsilon allows."},
	{amplify.ErrImplausibleKey, "Check that this is the right file, or state the entropy that it really has."},
	{amplify.ErrSelfCheck, "Nothing was written or spent. Unless an input changed during the run, " +
		"this build or machine is faulty: run `amplify vectors check`, and please report it."},
	{armor.ErrDamaged, "Copy it again, from its BEGIN line to its END line."},
	{armor.ErrNotFound, "Give the file as it was written, or text that holds its BEGIN and END lines. " +
		"From a mail with large attachments, save it on its own."},
	{amplify.ErrDamaged, "Have the first party send it again."},
	{otp.ErrExhausted, "Nothing was spent. Send less, or make a new pad."},
	{otp.ErrForged, "Nothing was spent, so the genuine message still opens: have it sent again."},
	{otp.ErrState, "Make a new pad. If this one was never used, or is only to receive, " +
		"`amplify pad init` gives it a new state: give that its seed file with --seed, so that it can be checked."},
	{keyfile.ErrTooLong,
		"A file of raw bytes is read in pieces, and needs no memory. --key-bits takes only the start of a pipe."},
	{keyfile.ErrEndless, "Say how much to read with --key-bits."},
	{keyfile.ErrChanged, "Wait until it is complete."},
	{vectors.ErrOutputLength, "Give it with --out-bits."},
	{fs.ErrExist, "Nothing is ever overwritten: move that file away, or choose another name."},
	{fs.ErrNotExist, "Check the path."},
	{syscall.ENOTDIR, "Check the path."},
	{syscall.ENOSPC, "Free some space, or write to another disk, and run the command again."},
}

// asFlag is how the command spells a setting.
func asFlag(setting diag.Setting) string {
	switch setting {
	case diag.Adopt:
		return "`amplify pad init`"
	case diag.AdoptSeed:
		return "its seed file with --seed"
	case diag.KeyData:
		return "standard input, with --key -"
	case diag.PadPath:
		return "--out"
	case diag.Relax:
		return "`amplify pad relax PAD`"
	case diag.SeedPath:
		return "--seed-out"
	}
	return flagName(setting.Name)
}

func flagName(setting string) string { return "--" + strings.ReplaceAll(setting, "_", "-") }

// fail prints an error with its advice, and returns the exit status.
func (s *session) fail(err error) int {
	s.progress.erase()
	if isClosedPipe(err) {
		return diag.StatusIO // the reader closed the pipe, as head does
	}
	if e, ok := errors.AsType[*amplify.MemoryError](err); ok {
		needed := memory.Format(e.NeededBytes + baseBytes + s.heldBytes)
		err = diag.Advise(diag.Invalid("not enough memory: this needs %s", needed),
			"Allow that much with --max-memory, or free it.")
	}
	for _, a := range advice {
		if errors.Is(err, a.kind) && !diag.HasAdvice(err) {
			err = diag.Advise(err, "%s", a.text)
		}
	}
	s.warningLines().WriteTo(s.stderr)
	cause, wayOut := diag.Explain(err, asFlag)
	fmt.Fprintln(s.stderr, "amplify:", printable(cause))
	if wayOut != "" {
		fmt.Fprintln(s.stderr, printable(wayOut))
	}
	status, _ := diag.Outcome(err)
	return status
}
