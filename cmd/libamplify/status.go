//go:build cgo

package main

// /* Or the thread-local variable in error.c would need gcc's own DLLs, which users do not have. */
// #cgo windows LDFLAGS: -static
//
// #include "amplify.h"
// #include "error.h"
import "C"

import (
	"fmt"
	"unsafe"

	"github.com/privamp/privamp/internal/diag"
)

// asSetting is how C and Python spell a setting.
func asSetting(setting diag.Setting) string {
	switch setting {
	case diag.Adopt:
		return "`amplify pad init`"
	case diag.AdoptSeed:
		return "its seed file with --seed"
	case diag.KeyData:
		return "bytes"
	case diag.PadPath:
		return "the pad's path"
	case diag.PadBuffer:
		return "pad"
	case diag.SeedBuffer:
		return "seed_file"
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
	status, kind := diag.Outcome(err)
	start := func(s string) *C.char { return (*C.char)(unsafe.Pointer(unsafe.StringData(s))) }
	C.set_error(start(text), C.size_t(len(text)), start(kind), C.size_t(len(kind)))
	return C.int(status)
}
