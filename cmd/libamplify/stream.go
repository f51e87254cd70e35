//go:build cgo

package main

// #include "exports.h"
import "C"

import (
	"cmp"
	"io"
	"slices"
	"unsafe"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/health"
	"github.com/privamp/privamp/internal/plausible"
)

// A stream writes to the buffer of whichever call is running. Each call waits for all of its output.
type stream struct {
	*amplify.Stream
	out      struct{ io.Writer }
	spare    int               // the bytes of output that a write may give besides those for its own input
	start    plausible.Start   // whose form is checked
	warnings []amplify.Warning // about the input so far

	samples *keyfile.SampleWriter // nil if the input is raw bytes
}

func (s *stream) release() {
	s.start.Clear()
	if s.samples != nil {
		s.samples.Close()
	}
	s.Close() // its errors have been reported by the writes
}

// The form of the input can be told from so many bytes. The fewer serve only if a block is that short.
const minFormBytes, usualFormBytes = 16, 64

//export amplify_stream_plan
func amplify_stream_plan(handle C.amplify_job, blockBits C.int64_t) C.int {
	var a arguments
	n := a.count("block_bits", blockBits)
	return a.run(handle, func(j *job) error {
		_, err := j.plan(j.Request, amplify.NewStreamPlan, n)
		return err
	})
}

//export amplify_stream_start
func amplify_stream_start(handle C.amplify_job, blockBits C.int64_t, seed *C.const_byte, seedBytes C.size_t) C.int {
	var a arguments
	n := a.count("block_bits", blockBits)
	bare := a.bytes("seed", unsafe.Pointer(seed), seedBytes)
	return a.run(handle, func(j *job) error {
		if j.stream != nil {
			return diag.Invalid("the job already has a stream")
		}
		reading, err := j.StreamReading()
		if err := cmp.Or(j.RefuseSteps(), err); err != nil {
			return err
		}
		plan, err := j.plan(j.Request, amplify.NewStreamPlan, n)
		if err != nil {
			return err
		}
		s := &stream{spare: plan.Budget().OutputBits/8 + 2}
		if j.HealthTests {
			s.spare += health.StartSamples * 8
		}
		s.start.Next = min(max(n/8, minFormBytes), usualFormBytes)
		keep := amplify.WithWarnings(func(w amplify.Warning) { s.warnings = append(s.warnings, w) })
		checks := append(j.StreamChecks(reading), keep)
		s.Stream, err = plan.NewStream(j.ctx, &s.out, bare, slices.Concat(j.Options(), checks)...)
		if err != nil {
			return err
		}
		if reading.SampleWidth > 0 {
			reading.SampleType = "" // each write states it anew
			if s.samples, err = keyfile.NewSampleWriter(s.Stream, reading); err != nil {
				s.release()
				return diag.InFile("the input", err)
			}
		}
		j.stream = s
		return nil
	})
}

//export amplify_stream_write
func amplify_stream_write(
	handle C.amplify_job, out *C.uint8_t, outBytes *C.size_t, key *C.const_byte, keyBytes C.size_t,
) C.int {
	var a arguments
	in := a.bytes("key", unsafe.Pointer(key), keyBytes)
	dst := a.output("out", unsafe.Pointer(out), outBytes, in)
	code := a.run(handle, func(j *job) error { return j.write(dst, in) })
	if code == C.AMPLIFY_NOT_ENOUGH_ENTROPY {
		dst.finish(C.AMPLIFY_OK) // the blocks before an implausible one count
		return code
	}
	return dst.finish(code)
}

//export amplify_stream_end
func amplify_stream_end(handle C.amplify_job) C.int {
	var a arguments
	return a.run(handle, func(j *job) error {
		if j.stream == nil {
			return diag.Invalid("the job has no stream")
		}
		if j.stream.Flush() != nil { // it has ended, and a write has said why
			return nil
		}
		return j.stream.Close()
	})
}

func (j *job) write(out *output, key []byte) error {
	s := j.stream
	if s == nil {
		return diag.Invalid("the job has no stream")
	}
	if s.samples != nil {
		return j.writeSamples(out, key)
	}
	if err := out.need(len(key) + s.spare); err != nil {
		return err
	}
	if err := j.checkForm(key); err != nil {
		return err
	}
	return j.hashInto(out, func() error {
		_, err := s.Write(key)
		return err
	})
}

// hashInto gives the output of a write to the caller, and records the totals.
func (j *job) hashInto(out *output, write func() error) error {
	s := j.stream
	s.out.Writer = out
	err := write()
	err = cmp.Or(err, s.Flush())
	s.out.Writer = nil
	totals := s.Totals()
	if s.samples != nil {
		totals.DroppedKeyBits += s.samples.PendingBits()
	}
	j.results.addFields(totals)
	j.results.warn(slices.Concat(s.warnings, totals.Cautions())...)
	return err
}

// checkForm refuses a write which shows that the stream's start is not raw bytes.
func (j *job) checkForm(key []byte) error {
	s := j.stream
	if s.start.IsChecked() {
		return nil
	}
	err := s.start.Add(key, func(start []byte) error {
		warnings, err := j.CheckRaw(start, true)
		if !slices.Contains(diag.Kinds(s.warnings), diag.KeyForm) {
			s.warnings = append(s.warnings, warnings...)
		}
		return err
	})
	if s.start.IsChecked() {
		s.start.Clear()
	}
	return err
}
