//go:build cgo

package main

// #include "exports.h"
import "C"

import (
	"bytes"
	"cmp"
	"io"
	"unsafe"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/amplify/party"
	"github.com/privamp/privamp/cmd/internal/terms"
	"github.com/privamp/privamp/internal/system/memory"
	"github.com/privamp/privamp/otp"
)

//export amplify_plan
func amplify_plan(handle C.amplify_job, keyBits C.int64_t) C.int {
	var a arguments
	n := a.count("key_bits", keyBits)
	return a.run(handle, func(j *job) error {
		plan, err := j.plan(j.BudgetRequest, amplify.NewPlan, n)
		if err == nil {
			j.results.addRoom(plan.Budget(), j.Armor)
		}
		return err
	})
}

// A planner is [amplify.NewPlan] or [amplify.NewStreamPlan].
type planner func(keyBits int, entropy amplify.Entropy, opts ...amplify.PlanOption) (*amplify.Plan, error)

// A requester is [terms.Terms.Request] or [terms.Terms.BudgetRequest].
type requester func(terms.Opener) (terms.Request, error)

// plan records the budget.
func (j *job) plan(newRequest requester, newPlan planner, keyBits int) (*amplify.Plan, error) {
	request, err := newRequest(j.open)
	if err != nil {
		return nil, err
	}
	plan, err := newPlan(keyBits, request.Entropy, request.Options...)
	if err == nil {
		j.results.addFields(plan.Budget())
		j.results.warn(request.Warnings...)
		j.results.warn(plan.Cautions()...)
	}
	return plan, err
}

// checkRaw is for the calls that take only raw bytes.
func (j *job) checkRaw(key []byte) error {
	warnings, err := j.CheckRaw(key, false)
	j.results.warn(warnings...)
	return err
}

// inMemory returns a party's job on a raw key or on samples, whose pad goes to the caller's buffer.
func (j *job) inMemory(role otp.Role, pad *output, key []byte, keyBits int) (party.Job, error) {
	if j.SampleWidth != nil {
		return j.onSamples(role, pad, key, keyBits)
	}
	if err := j.checkRaw(key); err != nil {
		return party.Job{}, err
	}
	step, err := j.Job(role, j.open)
	step.KeyData, step.KeyBits, step.KeyOptions.Format = notNil(key), keyBits, keyfile.Raw
	step.PadBuffer = notNil(pad.buffer)
	return step, err
}

// notNil is for a field of a Job in which nil means that it is left out.
func notNil(b []byte) []byte {
	if b == nil {
		return []byte{}
	}
	return b
}

//export amplify_extract
func amplify_extract(
	handle C.amplify_job, pad *C.uint8_t, padBytes *C.size_t, seedFile *C.uint8_t, seedFileBytes *C.size_t,
	key *C.const_byte, keyBits C.int64_t,
) C.int {
	var a arguments
	k, n := a.bits("key", unsafe.Pointer(key), keyBits)
	padOut := a.output("pad", unsafe.Pointer(pad), padBytes, k)
	seedOut := a.output("seed_file", unsafe.Pointer(seedFile), seedFileBytes, k, padOut.buffer)
	code := a.run(handle, func(j *job) error { return j.extract(padOut, seedOut, k, n) })
	return padOut.finish(seedOut.finish(code))
}

func (j *job) extract(padOut, seedOut *output, key []byte, keyBits int) error {
	step, err := j.inMemory(otp.First, padOut, key, keyBits)
	if err != nil {
		return err
	}
	step.SeedBuffer = notNil(seedOut.buffer)
	pad, seedFile, result, err := party.Extract(j.ctx, step)
	padOut.written, seedOut.written = len(pad), len(seedFile)
	return j.record(result, err)
}

//export amplify_derive
func amplify_derive(
	handle C.amplify_job, pad *C.uint8_t, padBytes *C.size_t, seedFile *C.const_byte, seedFileBytes C.size_t,
	key *C.const_byte, keyBits C.int64_t,
) C.int {
	var a arguments
	k, n := a.bits("key", unsafe.Pointer(key), keyBits)
	file := a.bytes("seed_file", unsafe.Pointer(seedFile), seedFileBytes)
	out := a.output("pad", unsafe.Pointer(pad), padBytes, k, file)
	return out.finish(a.run(handle, func(j *job) error { return j.derive(out, file, k, n) }))
}

func (j *job) derive(out *output, seedFile, key []byte, keyBits int) error {
	trust, trustErr := j.Trust()
	step, err := j.inMemory(otp.Second, out, key, keyBits)
	if err := cmp.Or(trustErr, err); err != nil {
		return err
	}
	step.SeedData = notNil(seedFile)
	pad, result, err := party.Derive(j.ctx, step, trust)
	out.written = len(pad)
	return j.record(result, err)
}

//export amplify_inspect
func amplify_inspect(
	handle C.amplify_job, seed *C.uint8_t, seedBytes *C.size_t, seedFile *C.const_byte, seedFileBytes C.size_t,
) C.int {
	var a arguments
	file := a.bytes("seed_file", unsafe.Pointer(seedFile), seedFileBytes)
	out := a.output("seed", unsafe.Pointer(seed), cmp.Or(seedBytes, new(C.size_t)), file)
	return out.finish(a.run(handle, func(j *job) error {
		checked, err := j.readSeed(file)
		if err != nil {
			return err
		}
		j.results.addSeed(checked)
		if seedBytes != nil {
			_, err = io.Copy(out, checked.Raw())
		}
		return err
	}))
}

// readSeed is [amplify.ParseSeed] that can be cancelled.
func (j *job) readSeed(file []byte) (*amplify.Seed, error) {
	store := memory.Slice(memory.Bytes(len(file))[:0])
	return amplify.ReadSeed(j.ctx, &store, bytes.NewReader(file), j.Options()...)
}
