//go:build cgo

package main

// #include "exports.h"
import "C"

import (
	"errors"
	"unsafe"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/party"
	"github.com/privamp/privamp/internal/diag"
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

func (j *job) createPad(path string, config otp.Config, pad, seedFile []byte) (err error) {
	config.ReceiveOnly, config.ReplyBytes = j.ReceiveOnly, j.ReplyShare.Of(int64(len(pad)))
	var seed *amplify.Seed
	if seedFile != nil {
		seed, err = j.readSeed(seedFile)
	}
	if err == nil {
		_, err = party.Save(path, pad, seed, config, otp.WithKernel(j.Kernel))
	}
	return err
}

//export amplify_pad_status
func amplify_pad_status(handle C.amplify_job, padPath *C.const_char) C.int {
	var a arguments
	return a.withPad(handle, padPath, func(j *job, pad *otp.Pad) error {
		status, err := pad.Status()
		if err == nil {
			j.results.addFields(status)
		}
		return err
	})
}

// withPad is [arguments.run] for a call that uses a pad.
func (a *arguments) withPad(handle C.amplify_job, padPath *C.const_char, body func(*job, *otp.Pad) error) C.int {
	path := a.text("pad_path", padPath)
	return a.run(handle, func(j *job) error {
		warn := otp.WithWarnings(func(w otp.Warning) { j.results.warn(w) })
		pad, err := otp.Open(path, otp.WithKernel(j.Kernel), warn)
		if err != nil {
			return err
		}
		if err := pad.Check(); errors.Is(err, otp.ErrOverlong) { // it refuses to send, but still opens messages
			j.results.warn(diag.Warn(diag.OverlongPad, "%v. Its messages may have been read or forged.", err))
		}
		return body(j, pad)
	})
}
