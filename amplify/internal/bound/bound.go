// Package bound is the mathematics of each entropy model: how long an output may be, and how close to uniform it
// then is. Every step rounds toward less secrecy.
package bound

import "github.com/privamp/privamp/internal/diag"

// A Request is what a model is asked. Its figures have been checked.
type Request struct {
	KeyBits                    int
	Log2Epsilon, Log2Smoothing float64
	Theorem                    *Theorem // of the extractor
	Extractor                  string   // its name
	HasSyndrome                bool
}

// Log2HashEpsilon returns what smoothing leaves of ε for the hash: ε - 2δ.
func (r Request) Log2HashEpsilon() float64 { return logDifference(r.Log2Epsilon, 1+r.Log2Smoothing) }

// CheckPart refuses a number of bits that is no part of the key.
func (r Request) CheckPart(what string, bits int) error {
	if bits < 0 || bits > r.KeyBits {
		return diag.Invalid("the %s is %d bits, and must be from 0 to the key's %d", what, bits, r.KeyBits)
	}
	return nil
}

// A Limit is a model's answer. Its functions take the bits that are deducted from the min-entropy, such as
// those of tags and earlier outputs.
type Limit struct {
	MinEntropy int // before anything is deducted
	// Longest returns the most bits of output that the wanted ε allows. It may be negative.
	Longest func(deducted int) int64
	// Reached returns the bounds for an output that is no longer than that.
	Reached func(deducted, outBits int) (log2Epsilon, log2Information float64)

	// The rest may be left out.
	AssumesUniform bool // the key, before anything leaked
	CorrectionBits int  // what other programs' error correction has taken from the min-entropy
	Link           *Link
	Photons        Photons
	Warnings       []diag.Warning
	// Explain says why so many bits are missing, after so many went to error correction, if the model knows
	// better than the plan does.
	Explain func(correctionBits int, missing int64) string
	// NoOutput is the error of every attempt to hash, if the limit is only for comparison.
	NoOutput error
}

// Stated is the model that knows a min-entropy k, and leaves the rest to the extractor's theorem. If the
// min-entropy is smooth, the key is within 2δ of one that has it, and the bounds grow by that.
func Stated(r Request, k int) Limit {
	log2Shift := 1 + r.Log2Smoothing
	return Limit{
		MinEntropy: k,
		Longest:    func(deducted int) int64 { return r.Theorem.Longest(k-deducted, r.Log2HashEpsilon()) },
		Reached: func(deducted, m int) (float64, float64) {
			distance, information := r.Theorem.Reached(k-deducted, m, r.Log2HashEpsilon())
			distance = LogSum(distance, log2Shift)
			information = LogSum(information, log2Continuity(log2Shift, m))
			return min(r.Log2Epsilon, distance), information
		},
	}
}

// AfterCorrection returns the limit once error correction is known to have disclosed so many bits in all.
func (l Limit) AfterCorrection(keyBits, bits int) (Limit, error) {
	if err := l.Link.checkErrorSum(keyBits, max(bits, l.CorrectionBits)); err != nil {
		return l, err
	}
	more := bits - l.CorrectionBits
	if more <= 0 {
		return l, nil
	}
	if l.CorrectionBits > 0 {
		err := diag.Invalid("the leak is %d bits, but error correction has disclosed %d of this key",
			l.CorrectionBits, bits)
		return l, diag.Advise(err, "%s is the total of all corrections so far. Give that, or leave it out.", diag.Leak)
	}
	after := l
	after.MinEntropy = max(0, l.MinEntropy-more)
	after.CorrectionBits = bits
	after.Longest = func(deducted int) int64 { return l.Longest(deducted + more) }
	after.Reached = func(deducted, m int) (float64, float64) { return l.Reached(deducted+more, m) }
	return after, nil
}
