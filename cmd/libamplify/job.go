//go:build cgo

package main

// #include "exports.h"
import "C"

import (
	"context"
	"errors"
	"os"
	"unsafe"

	"github.com/privamp/privamp/amplify/link"
	"github.com/privamp/privamp/cmd/internal/terms"
	"github.com/privamp/privamp/internal/diag"
)

// A job is the settings for a call, and the results of the latest one.
type job struct {
	terms.Terms
	results results
	stream  *stream    // or nil
	link    *link.Link // or nil
	inputs  []func()   // each closes a file that the running call has opened

	// These never change, so amplify_cancel needs no lock.
	ctx    context.Context
	cancel context.CancelFunc
}

var jobs = table[job]{noun: "job"}

// with runs the body of an export that takes a job, unless one of its arguments was refused.
func (a *arguments) with(handle C.amplify_job, body func(*job) error) C.int {
	return status(func() error {
		if a.err != nil {
			return a.err
		}
		return jobs.use(uint64(handle), body)
	})
}

// run is [arguments.with] for a call that does work, and so has results of its own.
func (a *arguments) run(handle C.amplify_job, body func(*job) error) C.int {
	return a.with(handle, func(j *job) error {
		j.results = newResults()
		if j.ctx.Err() != nil {
			return errCancelled
		}
		if err := j.Fault(); err != nil {
			return err
		}
		defer j.closeInputs()
		err := body(j)
		if j.ctx.Err() != nil && (errors.Is(err, context.Canceled) || errors.Is(err, os.ErrClosed)) {
			return errCancelled
		}
		return err
	})
}

var errCancelled = diag.Errorf(context.Canceled, "an interruption has ended this job or stream: start a new one")

// open opens an input until the call ends. Cancelling the job closes it, which ends a wait for a pipe.
func (j *job) open(path string) (*os.File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	stop := context.AfterFunc(j.ctx, func() { file.Close() })
	j.inputs = append(j.inputs, func() {
		stop()
		file.Close()
	})
	return file, nil
}

func (j *job) closeInputs() {
	for _, closeInput := range j.inputs {
		closeInput()
	}
	j.inputs = nil
}

//export amplify_job_new
func amplify_job_new(handle *C.amplify_job) C.int {
	return status(func() error {
		if handle == nil {
			return diag.Invalid("job is NULL")
		}
		j := new(job)
		j.ctx, j.cancel = context.WithCancel(context.Background())
		*handle = C.amplify_job(jobs.add(j))
		return nil
	})
}

//export amplify_job_free
func amplify_job_free(handle C.amplify_job) C.int {
	return status(func() error { return jobs.remove(uint64(handle), (*job).release) })
}

func (j *job) release() {
	if j.stream != nil {
		j.stream.release()
	}
	j.cancel()
	if j.link != nil {
		j.link.Close(j.ctx) // which only cuts it, since the job is cancelled
	}
}

//export amplify_cancel
func amplify_cancel(handle C.amplify_job) C.int {
	return status(func() error {
		e, err := jobs.find(uint64(handle))
		if err == nil {
			e.value.cancel()
		}
		return err
	})
}

//export amplify_set_int
func amplify_set_int(handle C.amplify_job, name *C.const_char, value C.int64_t) C.int {
	return new(arguments).set(handle, name, int64(value))
}

//export amplify_set_real
func amplify_set_real(handle C.amplify_job, name *C.const_char, value C.double) C.int {
	return new(arguments).set(handle, name, float64(value))
}

//export amplify_set_text
func amplify_set_text(handle C.amplify_job, name, value *C.const_char) C.int {
	var a arguments
	a.need(a.text("name", name), unsafe.Pointer(value))
	return a.set(handle, name, C.GoString(value))
}

//export amplify_set_bytes
func amplify_set_bytes(handle C.amplify_job, name *C.const_char, value *C.const_byte, valueBytes C.size_t) C.int {
	var a arguments
	return a.set(handle, name, a.bytes("value", unsafe.Pointer(value), valueBytes))
}

func (a *arguments) set(handle C.amplify_job, name *C.const_char, value any) C.int {
	setting := a.text("name", name)
	return a.with(handle, func(j *job) error { return j.Set(setting, value) })
}

//export amplify_get_int
func amplify_get_int(handle C.amplify_job, name *C.const_char, value *C.int64_t) C.int {
	var a arguments
	a.need("value", unsafe.Pointer(value))
	return get(&a, handle, name, func(n int64) error {
		*value = C.int64_t(n)
		return nil
	})
}

//export amplify_get_real
func amplify_get_real(handle C.amplify_job, name *C.const_char, value *C.double) C.int {
	var a arguments
	a.need("value", unsafe.Pointer(value))
	return get(&a, handle, name, func(x float64) error {
		*value = C.double(x)
		return nil
	})
}

//export amplify_get_text
func amplify_get_text(handle C.amplify_job, name *C.const_char, value *C.char, valueBytes *C.size_t) C.int {
	var a arguments
	out := a.output("value", unsafe.Pointer(value), valueBytes)
	return out.finish(get(&a, handle, name, func(text string) error {
		_, err := out.Write(append([]byte(text), 0))
		return err
	}))
}

func get[T any](a *arguments, handle C.amplify_job, name *C.const_char, give func(T) error) C.int {
	result := a.text("name", name)
	return a.with(handle, func(j *job) error {
		found, ok := j.results[result]
		if !ok {
			return diag.Invalid("the job's latest call has no result %q", result)
		}
		value, ok := found.(T)
		if !ok {
			return diag.Invalid("the result %q is %s, and not %s", result, terms.TypeName(found), terms.TypeName(value))
		}
		return give(value)
	})
}
