//go:build cgo

package main

// /* Or the thread-local variable in error.c would need gcc's own DLLs, which users do not have. */
// #cgo windows LDFLAGS: -static
//
// #include "amplify.h"
// #include "error.h"
import "C"

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"syscall"
	"unsafe"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/amplify/party"
	"github.com/privamp/privamp/internal/armor"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/otp"
)

// An outcome is what C is told of a failure, besides its text.
type outcome struct {
	status C.int
	kind   string
}

// outcomes gives that for each kind of error. The first match counts.
var outcomes = []struct {
	err error
	outcome
}{
	{context.Canceled, outcome{C.AMPLIFY_CANCELLED, "cancelled"}},

	{amplify.ErrNotEnoughEntropy, outcome{C.AMPLIFY_NOT_ENOUGH_ENTROPY, "entropy"}},
	{amplify.ErrImplausibleKey, outcome{C.AMPLIFY_NOT_ENOUGH_ENTROPY, "implausible-key"}},
	{otp.ErrExhausted, outcome{C.AMPLIFY_NOT_ENOUGH_ENTROPY, "pad-exhausted"}},

	{amplify.ErrTooManyErrors, outcome{C.AMPLIFY_CHECK_FAILED, "too-many-errors"}},
	{amplify.ErrKeysDiffer, outcome{C.AMPLIFY_CHECK_FAILED, "keys-differ"}},
	{amplify.ErrSelfCheck, outcome{C.AMPLIFY_CHECK_FAILED, "self-check"}},
	{amplify.ErrFingerprint, outcome{C.AMPLIFY_CHECK_FAILED, "fingerprint"}},
	{amplify.ErrDamaged, outcome{C.AMPLIFY_CHECK_FAILED, "damaged"}},
	{party.ErrLedgerDamaged, outcome{C.AMPLIFY_CHECK_FAILED, "damaged"}},
	{otp.ErrReused, outcome{C.AMPLIFY_CHECK_FAILED, "pad-reused"}},
	{otp.ErrForged, outcome{C.AMPLIFY_CHECK_FAILED, "forged"}},
	{otp.ErrReplay, outcome{C.AMPLIFY_CHECK_FAILED, "replayed"}},
	{otp.ErrState, outcome{C.AMPLIFY_CHECK_FAILED, "pad-state"}},

	{amplify.ErrInvalid, badInput},
	{otp.ErrInvalid, badInput},
	{party.ErrSeedRepeated, badInput},
	{armor.ErrNotFound, badInput},
	{keyfile.ErrRefused, badInput},
	{keyfile.ErrEndless, badInput},
	{keyfile.ErrLength, badInput},
	{keyfile.ErrChanged, badInput},
	{keyfile.ErrTooLong, noMemory},
	{fs.ErrExist, outcome{C.AMPLIFY_BAD_INPUT, "file-exists"}},
	{fs.ErrNotExist, outcome{C.AMPLIFY_BAD_INPUT, "no-such-file"}},
	{syscall.ENOTDIR, outcome{C.AMPLIFY_BAD_INPUT, "no-such-file"}},
}

var (
	badInput = outcome{C.AMPLIFY_BAD_INPUT, "invalid"}
	noMemory = outcome{C.AMPLIFY_BAD_INPUT, "memory"}
)

func outcomeOf(err error) outcome {
	if _, ok := errors.AsType[*amplify.MemoryError](err); ok {
		return noMemory
	}
	for _, o := range outcomes {
		if errors.Is(err, o.err) {
			return o.outcome
		}
	}
	if _, ok := errors.AsType[*fs.PathError](err); ok {
		return outcome{C.AMPLIFY_INTERNAL, "file"}
	}
	return outcome{C.AMPLIFY_INTERNAL, "internal"}
}

// asSetting is how C and Python spell a setting.
func asSetting(setting diag.Setting) string {
	switch setting {
	case diag.KeyData:
		return "bytes"
	case diag.PadPath:
		return "the pad's path"
	case diag.Relax:
		return "`amplify pad relax PAD`"
	case diag.SeedPath:
		return "the seed file's path"
	}
	return "`" + setting.Name + "`"
}

// status runs the body of an export, and turns its error or panic into a code and a text.
func status(body func() error) (code C.int) {
	defer func() {
		if cause := recover(); cause != nil {
			code = fail(fmt.Errorf("internal failure: %v", cause))
		}
	}()
	if err := body(); err != nil {
		return fail(err)
	}
	return C.AMPLIFY_OK
}

func fail(err error) C.int {
	text := diag.Text(err, asSetting)
	o := outcomeOf(err)
	start := func(s string) *C.char { return (*C.char)(unsafe.Pointer(unsafe.StringData(s))) }
	C.set_error(start(text), C.size_t(len(text)), start(o.kind), C.size_t(len(o.kind)))
	return o.status
}

func invalid(format string, args ...any) error {
	return diag.Errorf(amplify.ErrInvalid, format, args...)
}
