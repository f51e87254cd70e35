//go:build cgo

package main

// #include "exports.h"
import "C"

import (
	"unsafe"

	"github.com/privamp/privamp/amplify"
)

var hashers = table[amplify.Hasher]{noun: "hasher"}

//export amplify_budget
func amplify_budget(
	family *C.const_char, keyBits, leakBits C.int64_t, log2Epsilon C.double, confirmBits C.int64_t,
	figures *C.amplify_figures,
) C.int {
	return status(func() error {
		var a arguments
		a.need("figures", unsafe.Pointer(figures))
		f := a.family(family)
		n := a.count("key_bits", keyBits)
		leak := a.count("leak_bits", leakBits)
		t := a.count("confirm_bits", confirmBits)
		if a.err != nil {
			return a.err
		}
		plan, err := amplify.NewPlan(n, amplify.Leak(leak),
			amplify.UseFamily(f), amplify.Log2Epsilon(float64(log2Epsilon)), amplify.ConfirmBits(t))
		if err != nil {
			return err
		}
		b := plan.Budget()
		*figures = C.amplify_figures{
			key_bits:         C.int64_t(b.KeyBits),
			leak_bits:        C.int64_t(b.LeakBits),
			min_entropy_bits: C.int64_t(b.MinEntropyBits),
			confirm_bits:     C.int64_t(b.ConfirmBits),
			max_output_bits:  C.int64_t(b.MaxOutputBits),
			output_bits:      C.int64_t(b.OutputBits),
			seed_bits:        C.int64_t(b.SeedBits),
			log2_epsilon:     C.double(b.Log2Epsilon),
			log2_information: C.double(b.Log2Information),
		}
		return nil
	})
}

//export amplify_seed_bits
func amplify_seed_bits(family *C.const_char, keyBits, outBits C.int64_t, seedBits *C.int64_t) C.int {
	return status(func() error {
		var a arguments
		a.need("seed_bits", unsafe.Pointer(seedBits))
		f := a.family(family)
		n := a.count("key_bits", keyBits)
		m := a.count("out_bits", outBits)
		if a.err != nil {
			return a.err
		}
		bits, err := f.SeedBits(n, m)
		*seedBits = C.int64_t(bits)
		return err
	})
}

//export amplify_new
func amplify_new(
	family *C.const_char, keyBits, outBits C.int64_t, seed *C.const_byte, seedBytes C.size_t,
	hasher *C.amplify_hasher,
) C.int {
	return status(func() error {
		if hasher != nil {
			*hasher = 0
		}
		var a arguments
		a.need("hasher", unsafe.Pointer(hasher))
		f := a.family(family)
		n := a.count("key_bits", keyBits)
		m := a.count("out_bits", outBits)
		s := a.bytes("seed", unsafe.Pointer(seed), seedBytes)
		if a.err != nil {
			return a.err
		}
		h, err := amplify.NewHasher(f, n, m, s)
		if err == nil {
			*hasher = C.amplify_hasher(hashers.add(h))
		}
		return err
	})
}

//export amplify_reseed
func amplify_reseed(hasher C.amplify_hasher, seed *C.const_byte, seedBytes C.size_t) C.int {
	return status(func() error {
		var a arguments
		s := a.bytes("seed", unsafe.Pointer(seed), seedBytes)
		if a.err != nil {
			return a.err
		}
		return hashers.use(uint64(hasher), func(h *amplify.Hasher) error { return h.Reseed(s) })
	})
}

//export amplify_hash
func amplify_hash(
	hasher C.amplify_hasher, out *C.uint8_t, outBytes C.size_t, key *C.const_byte, keyBytes C.size_t,
) C.int {
	return status(func() error {
		var a arguments
		dst := a.bytes("out", unsafe.Pointer(out), outBytes)
		k := a.bytes("key", unsafe.Pointer(key), keyBytes)
		if a.err != nil {
			return a.err
		}
		return hashers.use(uint64(hasher), func(h *amplify.Hasher) error { return h.Hash(dst, k) })
	})
}

//export amplify_free
func amplify_free(hasher C.amplify_hasher) C.int {
	return status(func() error { return hashers.remove(uint64(hasher), func(*amplify.Hasher) {}) })
}
