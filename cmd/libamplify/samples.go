//go:build cgo

package main

// #include "exports.h"
import "C"

import (
	"errors"
	"unsafe"

	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/amplify/party"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/otp"
)

//export amplify_key_size
func amplify_key_size(handle C.amplify_job, key *C.const_byte, keyBytes C.size_t) C.int {
	var a arguments
	data := a.bytes("key", unsafe.Pointer(key), keyBytes)
	return a.run(handle, func(j *job) error {
		decoded, bits, err := j.decode(data)
		if err != nil {
			return err
		}
		defer decoded.Close()
		j.results.add(results{"key_bits": bits})
		return nil
	})
}

// decode reads the contents of a key file, and returns how many of its bits to use. The caller closes the key.
func (j *job) decode(data []byte) (*keyfile.Key, int, error) {
	reading, wantedBits, err := j.Reading()
	if err != nil {
		return nil, 0, err
	}
	reading.MaxBytes = int64(j.MaxMemory)
	key, err := keyfile.Decode(data, reading)
	if err != nil {
		return nil, 0, diag.InFile("the key", err)
	}
	bits, err := key.Use(wantedBits)
	if err != nil {
		key.Close()
		return nil, 0, diag.InFile("the key", err)
	}
	return key, bits, nil
}

// checkWholeBytes takes the stated length of a buffer of samples.
func checkWholeBytes(dataBits int) error {
	if dataBits%8 != 0 {
		err := diag.Invalid("the key is samples, and is said to have %d bits, which are not whole bytes", dataBits)
		return diag.Advise(err, "Give 8 times the size of their buffer.")
	}
	return nil
}

// onSamples is [job.inMemory] for a key of samples, which the party's step reads as it would a file.
func (j *job) onSamples(role otp.Role, pad *output, data []byte, dataBits int) (party.Job, error) {
	if err := checkWholeBytes(dataBits); err != nil {
		return party.Job{}, err
	}
	step, err := j.Job(role, j.open)
	step.KeyData, step.PadBuffer = notNil(data), notNil(pad.buffer)
	return step, err
}

// writeSamples is [job.write] for an array of samples.
func (j *job) writeSamples(out *output, array []byte) error {
	s := j.stream
	numberType := j.StatedType()
	bits, err := s.samples.Bits(array, numberType)
	if err != nil {
		return diag.InFile("the input", err)
	}
	if err := out.need(int((bits+7)/8) + s.spare); err != nil {
		return err
	}
	return j.hashInto(out, func() error {
		err := s.samples.WriteArray(array, numberType)
		if errors.Is(err, keyfile.ErrRefused) {
			return diag.InFile("the input", err)
		}
		return err
	})
}
