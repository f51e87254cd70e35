//go:build cgo

package main

// #include "exports.h"
import "C"

import (
	"io"
	"unsafe"

	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/amplify/party"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/otp"
)

//export amplify_first_party
func amplify_first_party(
	handle C.amplify_job, padPath, seedPath, keyPath *C.const_char, key *C.const_byte, keyBytes C.size_t,
) C.int {
	var a arguments
	files := a.files(padPath, seedPath, keyPath, key, keyBytes)
	return a.run(handle, func(j *job) error {
		return j.withSeedSource(func(source io.Reader) error {
			files.SeedSource = source
			return j.step(files, otp.First, func(whole party.Job) (party.Result, error) {
				return party.First(j.ctx, whole)
			})
		})
	})
}

//export amplify_second_party
func amplify_second_party(
	handle C.amplify_job, padPath, seedPath, keyPath *C.const_char, key *C.const_byte, keyBytes C.size_t,
) C.int {
	var a arguments
	files := a.files(padPath, seedPath, keyPath, key, keyBytes)
	return a.run(handle, func(j *job) error {
		if err := j.checkTrust(); err != nil {
			return err
		}
		trust := party.Unauthenticated() // unless the job has an AuthPad
		if j.fingerprint != "" {
			trust = party.Fingerprint(j.fingerprint)
		}
		return j.step(files, otp.Second, func(whole party.Job) (party.Result, error) {
			return party.Second(j.ctx, whole, trust)
		})
	})
}

// files returns a Job with only its key and its outputs.
func (a *arguments) files(padPath, seedPath, keyPath *C.const_char, key *C.const_byte, keyBytes C.size_t) party.Job {
	files := party.Job{Pad: a.text("pad_path", padPath), Seed: a.text("seed_path", seedPath)}
	files.KeyData = a.bytes("key", unsafe.Pointer(key), keyBytes)
	if keyPath != nil {
		files.Key = a.text("key_path", keyPath)
	}
	if (files.Key == "") == (files.KeyData == nil) {
		a.refuse(invalid("give either the path of a key, or a key that is not empty"))
	}
	return files
}

// checkTrust makes the second party say why it believes the seed file.
func (s *settings) checkTrust() error {
	isVouchedFor := s.fingerprint != "" || s.authPad != ""
	switch {
	case isVouchedFor && s.unauthenticated:
		return invalid("unauthenticated does not go with fingerprint or auth_pad")
	case !isVouchedFor && !s.unauthenticated:
		err := invalid("nothing vouches for the seed, and with a seed of her choice an adversary knows the pad")
		return diag.Advise(err,
			"Give the first party's `fingerprint`. To compare fingerprints afterwards, set `unauthenticated`.")
	}
	return nil
}

// step adds the settings to a Job that has its files, runs it, and records the results.
func (j *job) step(whole party.Job, role otp.Role, run func(party.Job) (party.Result, error)) error {
	t, err := j.terms()
	if err != nil {
		return err
	}
	if j.bitOrder != "" && j.bitOrder != "msb" && j.bitOrder != "lsb" {
		return invalid("bit_order is %q, and must be msb or lsb", j.bitOrder)
	}
	whole.Entropy, whole.PlanOptions, whole.Family = t.entropy, t.options, t.family
	whole.KeyOptions = keyfile.Options{
		Format:      keyfile.Format(j.keyFormat),
		LSBFirst:    j.bitOrder == "lsb",
		SampleWidth: j.sampleWidth,
		Column:      j.column,
		SkipBytes:   int64(j.skipBytes),
	}
	whole.KeyBits = j.keyBits
	whole.Ledger, whole.DiscardEarlier = j.ledger, j.discardEarlier
	whole.Block, whole.Earlier = j.block, j.earlier
	whole.Armor, whole.AuthPad = j.armor, j.authPad
	whole.Kernel, whole.Threads, whole.MaxMemory = j.kernel, j.threads, int64(j.maxMemory)

	result, err := run(whole)
	if err != nil {
		return err
	}
	if err := admitSender(whole.Pad, role, &result); err != nil {
		return diag.Within(err, "the pad is made, but it may be a second copy, and must not send")
	}
	j.results.addBudget(result.Budget)
	j.results.addStep(result)
	return nil
}
