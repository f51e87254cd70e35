//go:build cgo

package main

// #include "exports.h"
import "C"

import (
	"cmp"
	"unsafe"

	"github.com/privamp/privamp/amplify/party"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/otp"
)

//export amplify_first_party
func amplify_first_party(
	handle C.amplify_job, padPath, seedPath, keyPath *C.const_char, key *C.const_byte, keyBytes C.size_t,
) C.int {
	var a arguments
	files := a.files(padPath, keyPath, key, keyBytes)
	seed := a.text("seed_path", seedPath)
	return a.run(handle, func(j *job) error {
		step, err := j.onFiles(otp.First, files)
		if err != nil {
			return err
		}
		step.Seed = seed
		return j.record(party.First(j.ctx, step))
	})
}

//export amplify_second_party
func amplify_second_party(
	handle C.amplify_job, padPath, seedPath, keyPath *C.const_char, key *C.const_byte, keyBytes C.size_t,
) C.int {
	var a arguments
	files := a.files(padPath, keyPath, key, keyBytes)
	return a.run(handle, func(j *job) error {
		trust, trustErr := j.Trust()
		step, err := j.onFiles(otp.Second, files)
		if err := cmp.Or(trustErr, err); err != nil {
			return err
		}
		if (C.GoString(seedPath) != "") == j.SeedFile.IsGiven() {
			return diag.Invalid("give either the path of a seed file, or the setting seed_file")
		}
		step.Seed = cmp.Or(step.Seed, C.GoString(seedPath))
		return j.record(party.Second(j.ctx, step, trust))
	})
}

// files returns a Job with only its key and its pad.
func (a *arguments) files(padPath, keyPath *C.const_char, key *C.const_byte, keyBytes C.size_t) party.Job {
	files := party.Job{Pad: a.text("pad_path", padPath)}
	files.KeyData = a.bytes("key", unsafe.Pointer(key), keyBytes)
	if keyPath != nil {
		files.Key = a.text("key_path", keyPath)
	}
	if (files.Key == "") == (files.KeyData == nil) {
		a.refuse(diag.Invalid("give either the path of a key, or a key that is not empty"))
	}
	return files
}

// onFiles adds the settings to a Job that has its files.
func (j *job) onFiles(role otp.Role, files party.Job) (party.Job, error) {
	step, err := j.Job(role, j.open)
	step.Key, step.KeyData, step.Pad = files.Key, files.KeyData, files.Pad
	return step, err
}

// record keeps the results of a party's step, and passes its error on.
func (j *job) record(result party.Result, err error) error {
	if err == nil {
		j.results.addStep(result)
	}
	return err
}
