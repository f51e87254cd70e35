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
	"github.com/privamp/privamp/amplify/party"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/system/memory"
	"github.com/privamp/privamp/internal/system/work"
)

//export amplify_plan
func amplify_plan(handle C.amplify_job, keyBits C.int64_t) C.int {
	var a arguments
	n := a.count("key_bits", keyBits)
	return a.run(handle, func(j *job) error {
		plan, err := j.plan(amplify.NewPlan, n)
		if err == nil {
			j.results.addRoom(plan.Budget())
		}
		return err
	})
}

// seedFileRoom returns a size that no seed file for this budget passes.
func seedFileRoom(b amplify.Budget) int {
	const fixedFields = 512
	return fixedFields + bitstring.Bytes(b.SeedBits) + bitstring.Bytes(b.SyndromeBits)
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

func (j *job) extract(pad, seedFile *output, key []byte, keyBits int) error {
	if err := j.checkInMemory(key); err != nil {
		return err
	}
	plan, err := j.plan(amplify.NewPlan, keyBits)
	if err != nil {
		return err
	}
	b := plan.Budget()
	if err := cmp.Or(pad.need(b.OutputBits/8), seedFile.need(seedFileRoom(b))); err != nil {
		return err
	}
	return j.withSeedSource(func(source io.Reader) error {
		opts := append(j.options(), amplify.WithSeedSource(source))
		seed, err := plan.ExtractTo(j.ctx, pad, seedFile, bytes.NewReader(key), opts...)
		if err != nil {
			return err
		}
		j.results.addStep(party.Result{Fingerprint: seed.Fingerprint()})
		j.warnOfConfirmation(b)
		if source == nil {
			return nil
		}
		return party.CheckSeedIsApart(seed.Raw(), bitstring.Section(key))
	})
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

func (j *job) derive(pad *output, seedFile, key []byte, keyBits int) error {
	if err := cmp.Or(j.checkNoFileSettings(), j.checkTrust()); err != nil {
		return err
	}
	seed, err := j.checkKeyAndSeed(key, seedFile)
	if err != nil {
		return err
	}
	if j.fingerprint == "" {
		j.results.warn(diag.Warn(diag.Unauthenticated, "the seed is not authenticated: before you use the pad, "+
			"compare the fingerprint over a channel that you trust."))
	} else if err := seed.CheckFingerprint(j.fingerprint); err != nil {
		return err
	}
	plan, err := j.planFor(seed, keyBits)
	if err != nil {
		return err
	}
	b := plan.Budget()
	if err := pad.need(b.OutputBits / 8); err != nil {
		return err
	}

	var equalKey io.ReaderAt = bytes.NewReader(key)
	correctedBits := 0
	if b.SyndromeBits > 0 {
		var errors memory.Buffer
		defer errors.Close()
		corrected, err := seed.Correct(j.ctx, equalKey, &errors, j.options()...)
		if err != nil {
			return err
		}
		equalKey, correctedBits = corrected, corrected.Bits
	}
	j.results.addStep(party.Result{Fingerprint: seed.Fingerprint(), CorrectedBits: correctedBits})
	j.warnOfConfirmation(b)
	return plan.DeriveTo(j.ctx, pad, equalKey, seed, j.options()...)
}

// checkKeyAndSeed looks at the key's form while the seed file's checksum keeps one core busy.
func (j *job) checkKeyAndSeed(key, seedFile []byte) (seed *amplify.Seed, err error) {
	var keyErr, seedErr error
	both := work.New(j.ctx, nil)
	both.Start(cmp.Or(j.threads, 2), 1)
	both.Each(2, 1, func(_, task int) error {
		if task == 0 {
			seed, seedErr = j.readSeed(seedFile)
		} else {
			keyErr = j.checkInMemory(key)
		}
		return nil
	})
	return seed, cmp.Or(both.Err(), keyErr, seedErr)
}

// planFor is [job.plan] for the second party.
func (j *job) planFor(seed *amplify.Seed, keyBits int) (*amplify.Plan, error) {
	t, err := j.terms()
	h := seed.Header()
	switch {
	case err != nil:
		return nil, err
	case h.KeyBits != keyBits:
		return nil, invalid("the seed file is for a key of %d bits, and this one has %d", h.KeyBits, keyBits)
	case t.family != nil && *t.family != h.Family:
		return nil, invalid("the seed file is for the family %v, not %v", h.Family, *t.family)
	}
	plan, err := seed.Plan(t.entropy, t.options...)
	if err == nil {
		j.results.addPlan(plan)
	}
	return plan, err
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
	store := &output{name: "seed_file", buffer: memory.Bytes(len(file))}
	return amplify.ReadSeed(j.ctx, store, bytes.NewReader(file), j.options()...)
}

func (j *job) warnOfConfirmation(b amplify.Budget) {
	if b.ConfirmBits == 0 {
		j.results.warn(diag.Warn(diag.NoConfirmation,
			"with no confirmation bits, nothing shows whether the two keys are equal."))
	}
}
