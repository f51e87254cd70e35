//go:build cgo

package main

// #include "exports.h"
import "C"

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"unsafe"

	"github.com/privamp/privamp/amplify/estimate"
	"github.com/privamp/privamp/internal/diag"
)

//export amplify_estimate
func amplify_estimate(handle C.amplify_job, path *C.const_char, samples *C.const_byte, samplesBytes C.size_t) C.int {
	var a arguments
	data := a.bytes("samples", unsafe.Pointer(samples), samplesBytes)
	name := C.GoString(path)
	if (name == "") == (len(data) == 0) {
		a.refuse(diag.Invalid("give either the path of a file of samples, or samples that are not empty"))
	}
	return a.run(handle, func(j *job) (err error) {
		var file io.Reader = bytes.NewReader(data)
		if name != "" {
			if file, err = j.open(name); err != nil {
				return err
			}
		}
		found, err := j.Estimate(j.ctx, file, nil)
		if err == nil {
			j.results.addEstimate(found)
		}
		return err
	})
}

func (r results) addEstimate(found *estimate.Report) {
	var places, names string
	for _, place := range found.AssessedBits {
		places += fmt.Sprintln(place)
	}
	addGroup := func(group string, estimates estimate.Results) {
		for _, e := range estimates {
			name := group + "." + e.Name
			names += name + "\n"
			r[name] = e.Entropy
			if e.Skipped {
				r[name] = math.NaN()
			}
		}
	}
	addGroup("literal", found.Literal)
	addGroup("bitstring", found.Bitstring)
	r.add(results{
		"samples": found.Samples, "sample_width": found.SampleWidth, "assessed_bits": places,
		"min_entropy": found.MinEntropy, "entropy_rate": found.EntropyRate,
		"decided_by": found.DecidedBy, "estimators": names,
	})
	r.warn(found.Warnings...)
}
