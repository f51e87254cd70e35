//go:build cgo

package main

// #include "amplify.h"
// #include "error.h"
import "C"

import (
	"errors"
	"fmt"
	"unsafe"

	"github.com/privamp/privamp/amplify"
)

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
	text := err.Error()
	C.set_error((*C.char)(unsafe.Pointer(unsafe.StringData(text))), C.size_t(len(text)))
	switch {
	case errors.Is(err, amplify.ErrNotEnoughEntropy):
		return C.AMPLIFY_NOT_ENOUGH_ENTROPY
	case errors.Is(err, amplify.ErrInvalid):
		return C.AMPLIFY_BAD_INPUT
	}
	return C.AMPLIFY_INTERNAL
}

func invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", amplify.ErrInvalid, fmt.Sprintf(format, args...))
}
