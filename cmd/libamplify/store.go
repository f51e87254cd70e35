//go:build cgo

package main

// #include "exports.h"
import "C"

import (
	"cmp"
	"errors"
	"math"
	"unsafe"

	"github.com/privamp/privamp/cmd/internal/terms"
	"github.com/privamp/privamp/otp"
	"github.com/privamp/privamp/otp/store"
)

// idRoom is what an id takes in a buffer, with its NUL.
const idRoom = C.AMPLIFY_ID_BYTES

//export amplify_store_init
func amplify_store_init(handle C.amplify_job, storePath, padPath *C.const_char) C.int {
	var a arguments
	folder := a.text("store_path", storePath)
	return a.withPad(handle, padPath, func(j *job, pad *otp.Pad) error {
		_, err := store.Init(j.ctx, folder, pad, terms.StoreOptions(j.ReplyShare)...)
		return err
	})
}

//export amplify_store_status
func amplify_store_status(handle C.amplify_job, storePath *C.const_char) C.int {
	var a arguments
	return a.withStore(handle, storePath, func(j *job, s *store.Store) error {
		status, err := s.Status()
		if err == nil {
			j.results.addStore(status)
		}
		return err
	})
}

//export amplify_store_take_size
func amplify_store_take_size(handle C.amplify_job, keyBits, count C.int64_t) C.int {
	var a arguments
	bits, n := a.count("bits", keyBits), a.count("count", count)
	return a.run(handle, func(j *job) error {
		size, err := store.TakeSize(bits, n)
		if err == nil {
			j.results.addTakeRoom(size, n)
		}
		return err
	})
}

//export amplify_store_take
func amplify_store_take(
	handle C.amplify_job, storePath *C.const_char, keys *C.uint8_t, keysBytes *C.size_t,
	ids *C.char, idsBytes *C.size_t, keyBits, count C.int64_t,
) C.int {
	var a arguments
	bits, n := a.count("bits", keyBits), a.count("count", count)
	keysOut := a.output("keys", unsafe.Pointer(keys), keysBytes)
	idsOut := a.output("ids", unsafe.Pointer(ids), idsBytes, keysOut.buffer)
	return idsOut.finish(keysOut.finish(a.withStore(handle, storePath, func(j *job, s *store.Store) error {
		size, err := store.TakeSize(bits, n)
		if err = cmp.Or(err, keysOut.need(size), idsOut.need(n*idRoom)); err != nil {
			return err
		}
		taken, err := s.Take(j.ctx, bits, n)
		for _, key := range taken {
			idsOut.Write([]byte(key.ID + "\x00")) // there is room
		}
		return j.deliver(keysOut, taken, err)
	})))
}

//export amplify_store_claim_size
func amplify_store_claim_size(handle C.amplify_job, keyBytes *C.size_t, ids *C.const_text, count C.int64_t) C.int {
	var a arguments
	given := a.ids(ids, count)
	a.need("key_bytes", unsafe.Pointer(keyBytes))
	return a.run(handle, func(j *job) error {
		sizes, err := store.ClaimSizes(given...)
		if err != nil {
			return err
		}
		lengths := unsafe.Slice(keyBytes, len(sizes))
		for i, size := range sizes {
			lengths[i] = C.size_t(size)
		}
		j.results.add(results{"keys_bytes": sum(sizes)})
		return nil
	})
}

//export amplify_store_claim
func amplify_store_claim(
	handle C.amplify_job, storePath *C.const_char, keys *C.uint8_t, keysBytes *C.size_t,
	ids *C.const_text, count C.int64_t,
) C.int {
	var a arguments
	given := a.ids(ids, count)
	out := a.output("keys", unsafe.Pointer(keys), keysBytes)
	return out.finish(a.withStore(handle, storePath, func(j *job, s *store.Store) error {
		sizes, err := store.ClaimSizes(given...)
		if err = cmp.Or(err, out.need(sum(sizes))); err != nil {
			return err
		}
		claimed, err := s.Claim(j.ctx, given...)
		return j.deliver(out, claimed, err)
	}))
}

// deliver moves the keys of a request to a buffer that has room for them. Keys that are spent are always a success.
func (j *job) deliver(out *output, keys []store.Key, err error) error {
	for _, key := range keys {
		out.Write(key.Bytes)
		clear(key.Bytes)
	}
	if errors.Is(err, store.ErrUnzeroed) {
		j.results.warn(terms.Unzeroed(err))
		return nil
	}
	return err
}

// withStore is [arguments.run] for a call that uses a store.
func (a *arguments) withStore(handle C.amplify_job, path *C.const_char, body func(*job, *store.Store) error) C.int {
	folder := a.text("store_path", path)
	return a.run(handle, func(j *job) error {
		s, err := store.Open(folder)
		if err != nil {
			return err
		}
		return body(j, s)
	})
}

// ids copies an array of texts. It reads none unless a request may have so many.
func (a *arguments) ids(array *C.const_text, count C.int64_t) (ids []string) {
	n := a.count("count", count)
	_, err := store.TakeSize(store.MinKeyBits, n)
	a.refuse(err)
	a.need("ids", unsafe.Pointer(array))
	if a.err != nil {
		return nil
	}
	for _, id := range unsafe.Slice(array, n) {
		a.need("an id", unsafe.Pointer(id))
		ids = append(ids, C.GoString(id))
	}
	return ids
}

func sum(sizes []int) (total int) {
	for _, size := range sizes {
		total += size
	}
	return total
}

func (r results) addTakeRoom(keysBytes, count int) {
	r.add(results{"keys_bytes": keysBytes, "ids_bytes": count * idRoom})
}

func (r results) addStore(status store.Status) {
	r.addFields(status)
	r["log2_failure"] = math.Inf(-1)
	if status.Log2Failure != nil {
		r["log2_failure"] = *status.Log2Failure
	}
}
