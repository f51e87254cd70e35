//go:build cgo

package main

// #include "exports.h"
import "C"

import (
	"bytes"
	"unsafe"

	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/amplify/link"
	"github.com/privamp/privamp/cmd/internal/terms"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/otp/store"
)

//export amplify_link_open
func amplify_link_open(handle C.amplify_job, descriptor C.int64_t, storePath *C.const_char) C.int {
	var a arguments
	return a.withStore(handle, storePath, func(j *job, keys *store.Store) error {
		if j.link != nil {
			return diag.Invalid("the job has had a link already: make a new job")
		}
		settings, err := j.LinkSettings(j.open)
		if err != nil {
			return err
		}
		conn, err := openSocket(int64(descriptor))
		if err != nil {
			return err
		}
		if j.link, err = link.Open(j.ctx, conn, keys, settings); err != nil {
			return err
		}
		j.inputs = nil // the source of seeds stays open, until freeing the job cancels it
		return nil
	})
}

//export amplify_link_key
func amplify_link_key(handle C.amplify_job, number C.int64_t, key *C.const_byte, keyBits C.int64_t) C.int {
	var a arguments
	data, bits := a.bits("key", unsafe.Pointer(key), keyBits)
	return a.withBlock(handle, func(j *job) (link.Result, error) {
		if j.SampleWidth != nil {
			return j.linkSamples(int64(number), data, bits)
		}
		return j.linkRaw(int64(number), data, bits)
	})
}

// linkRaw leaves out the setting key_bits, which is for files, and lets key_format go back to auto.
func (j *job) linkRaw(number int64, key []byte, bits int) (link.Result, error) {
	form := terms.Terms{Form: j.Form}
	if form.KeyFormat == string(keyfile.Auto) {
		form.KeyFormat = ""
	}
	warnings, err := form.CheckRaw(key, false)
	if err != nil {
		return link.Result{Block: number}, err
	}
	j.results.warn(warnings...)
	return j.link.Key(j.ctx, number, key, bits)
}

func (j *job) linkSamples(number int64, data []byte, dataBits int) (link.Result, error) {
	refused := link.Result{Block: number}
	if err := checkWholeBytes(dataBits); err != nil {
		return refused, err
	}
	samples, bits, err := j.decode(data)
	if err != nil {
		return refused, err
	}
	defer samples.Close()
	if doubt := samples.Doubt(); doubt != nil {
		j.results.warn(diag.WarnOf(diag.KeyForm, diag.InFile("the key", doubt)))
	}
	key := make([]byte, bitstring.Bytes(bits))
	defer clear(key)
	if err := bitstring.ReadFull(samples, key, 0); err != nil {
		return refused, err
	}
	return j.link.Key(j.ctx, number, key, bits)
}

//export amplify_link_table
func amplify_link_table(handle C.amplify_job, number C.int64_t, table *C.const_byte, tableBytes C.size_t) C.int {
	var a arguments
	data := a.bytes("table", unsafe.Pointer(table), tableBytes)
	return a.withBlock(handle, func(j *job) (link.Result, error) {
		return j.link.Table(j.ctx, int64(number), bytes.NewReader(data))
	})
}

//export amplify_link_file
func amplify_link_file(handle C.amplify_job, path *C.const_char) C.int {
	var a arguments
	name := a.text("path", path)
	return a.withBlock(handle, func(j *job) (link.Result, error) { return j.link.File(j.ctx, name) })
}

//export amplify_link_close
func amplify_link_close(handle C.amplify_job) C.int {
	return new(arguments).run(handle, func(j *job) error {
		if j.link == nil {
			return errNoLink
		}
		return j.link.Close(j.ctx)
	})
}

var errNoLink = diag.Invalid("the job has no link: call amplify_link_open first")

// withBlock is [arguments.run] for a call that runs a block. It has results even if it fails.
func (a *arguments) withBlock(handle C.amplify_job, body func(*job) (link.Result, error)) C.int {
	return a.run(handle, func(j *job) error {
		if j.link == nil {
			return errNoLink
		}
		result, err := body(j)
		j.results.addBlock(result, j.link.IsClosed())
		return err
	})
}

func (r results) addBlock(result link.Result, isClosed bool) {
	r.addFields(result)
	r.add(results{"closed": isClosed})
	r.warn(result.Warnings...)
}
