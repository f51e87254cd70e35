//go:build cgo

package main

// #include "exports.h"
import "C"

import (
	"errors"
	"unsafe"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/share"
	"github.com/privamp/privamp/otp"
)

//export amplify_pad_create
func amplify_pad_create(
	handle C.amplify_job, padPath, role *C.const_char, pad *C.const_byte, padBytes C.size_t,
	seedFile *C.const_byte, seedFileBytes C.size_t,
) C.int {
	var a arguments
	var config otp.Config
	path := a.text("pad_path", padPath)
	a.refuse(config.Role.UnmarshalText([]byte(a.text("role", role))))
	secret := a.bytes("pad", unsafe.Pointer(pad), padBytes)
	file := a.bytes("seed_file", unsafe.Pointer(seedFile), seedFileBytes)
	return a.run(handle, func(j *job) error { return j.createPad(path, config, secret, file) })
}

func (j *job) createPad(path string, config otp.Config, pad, seedFile []byte) error {
	config.ReceiveOnly = j.receiveOnly
	opts := []otp.Option{otp.WithKernel(j.kernel)}
	switch {
	case seedFile != nil:
		seed, err := j.readSeed(seedFile)
		if err != nil {
			return err
		}
		h := seed.Header()
		if len(pad) != h.OutputBits/8 {
			return invalid("the pad has %d bytes, and its seed file makes one of %d", len(pad), h.OutputBits/8)
		}
		config.Label, config.ReplyBytes = seed.Fingerprint(), int64(h.ReplyBytes)
		opts = append(opts, otp.WithStrict(seed.Strict()))
	case j.replyShare != nil:
		if !share.Valid(*j.replyShare) {
			return invalid("the reply share is %v, and must be from 0 to 1", *j.replyShare)
		}
		config.ReplyBytes = int64(share.Down(len(pad), *j.replyShare))
	}
	return saveOnce(pad, config, func() error {
		_, err := otp.Create(path, pad, config, opts...)
		return err
	})
}

//export amplify_pad_status
func amplify_pad_status(handle C.amplify_job, padPath *C.const_char) C.int {
	var a arguments
	return a.withPad(handle, padPath, func(j *job, pad *otp.Pad) error {
		status, err := pad.Status()
		if err == nil {
			j.results.addStatus(status)
		}
		return err
	})
}

// withPad is [arguments.run] for a call that uses a pad.
func (a *arguments) withPad(handle C.amplify_job, padPath *C.const_char, body func(*job, *otp.Pad) error) C.int {
	path := a.text("pad_path", padPath)
	return a.run(handle, func(j *job) error {
		pad, err := otp.Open(path, otp.WithKernel(j.kernel))
		if err != nil {
			return err
		}
		if err := pad.Check(); errors.Is(err, otp.ErrOverlong) { // it refuses to send, but still opens messages
			j.results.warn(diag.Warn(diag.OverlongPad, "%v. Its messages may have been read or forged.", err))
		}
		return body(j, pad)
	})
}
