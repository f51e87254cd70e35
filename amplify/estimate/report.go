package estimate

import (
	"encoding/json"
	"fmt"
	"math"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/internal/diag"
)

// A Report is the assessment of some samples.
type Report struct {
	// Samples is how many were assessed.
	Samples int `json:"samples"`
	// SampleWidth is the number of bits that each sample gives to a key.
	SampleWidth int `json:"sample_width"`
	// AssessedBits lists the bits of a sample that the estimators saw, where 0 is the least significant. Up to a
	// width of 8, that is all. Of a wider sample they are the lowest 8 that are not constant, and the others are
	// credited with no entropy.
	AssessedBits []int `json:"assessed_bits"`
	// MinEntropy is the least estimate, in bits for each sample.
	MinEntropy float64 `json:"min_entropy"`
	// EntropyRate is MinEntropy for each bit of the whole sample.
	EntropyRate float64 `json:"entropy_rate"`
	// DecidedBy names the estimate that gave MinEntropy, as "literal.lag" or "bitstring.compression" do.
	DecidedBy string `json:"decided_by"`
	// Literal has the estimates on the samples, in bits for each sample. If the samples take more than two values,
	// it lacks the three that are only for bits.
	Literal Results `json:"literal"`
	// Bitstring has the estimates on the assessed bits, in bits for each bit. It is empty unless the samples take
	// more than two values.
	Bitstring Results `json:"bitstring"`

	// Form says how [Read] read the samples.
	Form keyfile.Form `json:"-"`
	// Warnings are for the user.
	Warnings []amplify.Warning `json:"-"`
}

// A Result is what one estimator found.
type Result struct {
	// Name is most-common, collision, markov, compression, t-tuple, lrs, multi-mcw, lag, multi-mmc or lz78y.
	Name string
	// Entropy is in bits. It is 0 if the estimator was skipped.
	Entropy float64
	// Skipped says that the samples are too few for this estimator, or lack the repeats that it measures.
	Skipped bool
}

// Results are in the order of the standard.
type Results []Result

// MarshalJSON writes an object with the entropy for each name, or null if that estimator was skipped.
func (rs Results) MarshalJSON() ([]byte, error) {
	object := []byte("{")
	for i, r := range rs {
		if i > 0 {
			object = append(object, ',')
		}
		name, _ := json.Marshal(r.Name) // text cannot fail
		if r.Skipped {
			object = fmt.Appendf(object, "%s:null", name)
		} else {
			object = fmt.Appendf(object, "%s:%v", name, r.Entropy)
		}
	}
	return append(object, '}'), nil
}

func (r *Report) warn(kind, format string, a ...any) {
	r.Warnings = append(r.Warnings, diag.Warn(kind, format, a...))
}

// decide takes the least estimate, as §3.1.3 does. The first of equal ones is named.
func (r *Report) decide() {
	r.MinEntropy = math.Inf(1)
	consider := func(group string, results Results, symbolsPerSample int) {
		for _, result := range results {
			if entropy := result.Entropy * float64(symbolsPerSample); !result.Skipped && entropy < r.MinEntropy {
				r.MinEntropy = entropy
				r.DecidedBy = group + "." + result.Name
			}
		}
	}
	consider("literal", r.Literal, 1)
	consider("bitstring", r.Bitstring, len(r.AssessedBits))
	r.EntropyRate = r.MinEntropy / float64(r.SampleWidth)
}
