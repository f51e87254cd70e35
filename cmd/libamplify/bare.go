//go:build cgo

package main

// #include "exports.h"
import "C"

import (
	"bytes"
	"cmp"
	"os"
	"slices"
	"unsafe"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/extractor"
	"github.com/privamp/privamp/amplify/party"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
)

// function returns the job's bare function, and records the length of its seed.
func (j *job) function(keyBits, outBits int) (f extractor.Function, seedBits int, err error) {
	f, err = j.Bare()
	if err != nil {
		return nil, 0, err
	}
	seedBits, err = f.SeedBits(keyBits, outBits)
	j.results.add(results{"seed_bits": seedBits})
	return f, seedBits, err
}

//export amplify_seed_size
func amplify_seed_size(handle C.amplify_job, keyBits, outBits C.int64_t) C.int {
	var a arguments
	n, m := a.count("key_bits", keyBits), a.count("out_bits", outBits)
	return a.run(handle, func(j *job) error {
		_, _, err := j.function(n, m)
		return err
	})
}

//export amplify_draw_seed
func amplify_draw_seed(handle C.amplify_job, keyBits, outBits C.int64_t, seed *C.uint8_t, seedBytes *C.size_t) C.int {
	var a arguments
	n, m := a.count("key_bits", keyBits), a.count("out_bits", outBits)
	out := a.output("seed", unsafe.Pointer(seed), seedBytes)
	return out.finish(a.run(handle, func(j *job) error { return j.drawSeed(out, n, m) }))
}

func (j *job) drawSeed(out *output, keyBits, outBits int) error {
	f, seedBits, err := j.function(keyBits, outBits)
	if err != nil {
		return err
	}
	if err := out.need(bitstring.Bytes(seedBits)); err != nil {
		return err
	}
	family, ok := f.(amplify.Family)
	if !ok {
		// Any bits are a seed for these, as they are for one row of a matrix.
		family, keyBits, outBits = amplify.Matrix, seedBits, 1
	}
	source, err := j.Source(func(path string) (*os.File, error) {
		file, err := j.open(path)
		if err != nil {
			return nil, err
		}
		return file, party.CheckSeedSource(file, nil)
	})
	if err != nil {
		return err
	}
	seed, err := family.DrawSeed(keyBits, outBits, append(j.Options(), amplify.WithSeedSource(source))...)
	if err == nil {
		_, err = out.Write(seed)
	}
	return err
}

//export amplify_hash_once
func amplify_hash_once(
	handle C.amplify_job, out *C.uint8_t, outBits C.int64_t, key *C.const_byte, keyBits C.int64_t,
	seed *C.const_byte, seedBytes C.size_t,
) C.int {
	var a arguments
	k, n := a.bits("key", unsafe.Pointer(key), keyBits)
	s := a.bytes("seed", unsafe.Pointer(seed), seedBytes)
	buffer, m := a.bits("out", unsafe.Pointer(out), outBits)
	a.apart("out", buffer, k, s)
	dst := &output{name: "out", buffer: buffer, length: new(C.size_t)}
	return dst.finish(a.run(handle, func(j *job) error {
		f, seedBits, err := j.function(n, m)
		if err != nil {
			return err
		}
		if want := bitstring.Bytes(seedBits); len(s) != want {
			return diag.Invalid("the seed has %d bytes, and its %d bits take %d", len(s), seedBits, want)
		}
		return f.HashTo(j.ctx, dst, bytes.NewReader(k), bytes.NewReader(s), n, m, j.Options()...)
	}))
}

//export amplify_hash_in
func amplify_hash_in(
	handle C.amplify_job, hasher C.amplify_hasher, out *C.uint8_t, outBytes C.size_t,
	key *C.const_byte, keyBytes C.size_t,
) C.int {
	var a arguments
	dst := a.bytes("out", unsafe.Pointer(out), outBytes)
	k := a.bytes("key", unsafe.Pointer(key), keyBytes)
	return a.run(handle, func(j *job) error {
		return hashers.use(uint64(hasher), func(h *amplify.Hasher) error { return h.HashContext(j.ctx, dst, k) })
	})
}

//export amplify_debias
func amplify_debias(
	handle C.amplify_job, out *C.uint8_t, outBytes *C.size_t, key *C.const_byte, keyBits C.int64_t,
) C.int {
	var a arguments
	k, n := a.bits("key", unsafe.Pointer(key), keyBits)
	dst := a.output("out", unsafe.Pointer(out), outBytes, k)
	return dst.finish(a.run(handle, func(j *job) error { return j.debias(dst, k, n) }))
}

func (j *job) debias(out *output, key []byte, keyBits int) error {
	if err := out.need(keyBits/16 + 1); err != nil {
		return err
	}
	if err := cmp.Or(j.RefuseSteps(), j.checkRaw(key)); err != nil {
		return err
	}
	d := extractor.NewDebiaser(out)
	for piece := range slices.Chunk(key[:keyBits/8], 1<<20) {
		if _, err := d.Write(piece); err != nil {
			return err
		}
		if err := j.ctx.Err(); err != nil {
			return err
		}
	}
	if keyBits%8 != 0 {
		if err := d.WriteBits(key[keyBits/8], keyBits%8); err != nil {
			return err
		}
	}
	_, outBits := d.Bits()
	j.results.add(results{"output_bits": outBits})
	if outBits%8 == 0 {
		return nil
	}
	_, err := out.Write([]byte{d.Rest()})
	return err
}
