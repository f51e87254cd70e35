package amplify

import (
	"cmp"
	"math"
)

// A BB84Run describes a run of BB84 with single photons, after sifting and error correction. For weak
// pulses, use a [DecoyRun].
type BB84Run struct {
	// LeakBits is what all error correction so far has disclosed, apart from the syndromes of [ErrorRate].
	LeakBits int
	// SampleBits is how many bits besides the key's were compared.
	SampleBits int
	// ErrorRate is the share of those that was allowed to differ, fixed before the run began.
	ErrorRate float64
	// Quality is 1 for perfectly prepared states. It has no default.
	Quality float64
}

// Entropy states the key's entropy by the finite-key bound of Tomamichel, Lim, Gisin and Renner
// (arXiv:1103.4130). The pad is then ε-secret and 2^-t-correct.
func (run BB84Run) Entropy() Entropy {
	if run.Quality == 0 {
		return Entropy{func(int, request) (limit, error) {
			return limit{}, errorf(ErrInvalid, "the BB84Run has no Quality; it is 1 for perfectly prepared states")
		}}
	}
	return Entropy{run.limit}
}

// BB84 is [BB84Run.Entropy] for these fields. Prefer the struct, whose numbers cannot be swapped.
func BB84(leakBits, sampleBits int, errorRate, quality float64) Entropy {
	run := BB84Run{LeakBits: leakBits, SampleBits: sampleBits, ErrorRate: errorRate, Quality: quality}
	return Entropy{run.limit}
}

// limit follows
//
//	μ = √( (n+r)/(n·r) · (r+1)/r · ln(4/ε) )
//	m = ⌊ n·(q - h(Q+μ)) - leak - t - 1 - 2·log2(1/ε) ⌋
func (run BB84Run) limit(keyBits int, req request) (limit, error) {
	if err := run.check(keyBits, req); err != nil {
		return limit{}, err
	}
	n, r := float64(keyBits), float64(run.SampleBits)
	mu := math.Sqrt((n + r) / (n * r) * (r + 1) / r * (2 - req.log2Epsilon) * math.Ln2)
	h := binaryEntropy(run.ErrorRate + mu)
	const roundingErrors = 1e-14
	k := n*(run.Quality-h-roundingErrors) - float64(run.LeakBits)
	room := int64(math.Floor(below(k - 1 + 2*req.log2Epsilon)))
	return limit{
		minEntropy: int(max(0, k)),
		longest:    func(published int) int64 { return room - int64(published) },
		reached: func(_, m int) (float64, float64) {
			// ε also covers the sampling, so a shorter output does not lower it.
			return req.log2Epsilon, log2Continuity(req.log2Epsilon, m)
		},
		correctionBits: run.LeakBits,
		assumesUniform: true,
		link:           &link{errorRate: run.ErrorRate, phaseError: run.ErrorRate + mu, sampleBits: run.SampleBits},
	}, nil
}

// binaryEntropy returns h(p), and 1 from ½ on.
func binaryEntropy(p float64) float64 {
	switch {
	case p == 0:
		return 0
	case p >= 0.5:
		return 1
	}
	return -p*math.Log2(p) - (1-p)*math.Log1p(-p)/math.Ln2
}

func (run BB84Run) check(keyBits int, r request) error {
	isShare := func(x float64) bool { return 0 <= x && x <= 1 }
	switch {
	case run.SampleBits < 1:
		return errorf(ErrInvalid, "the sample has %d bits, and must have at least one", run.SampleBits)
	case !isShare(run.ErrorRate) || !isShare(run.Quality):
		return errorf(ErrInvalid, "the error rate is %v and the quality %v, and both must be from 0 to 1",
			run.ErrorRate, run.Quality)
	}
	return cmp.Or(r.checkForBB84(), checkPart("leak", run.LeakBits, keyBits))
}

// checkForBB84 refuses what a proof with the leftover hash lemma built in does not cover.
func (r request) checkForBB84() error {
	switch {
	case !math.IsInf(r.log2Smoothing, -1):
		return errorf(ErrInvalid, "the bound for BB84 has its own smoothing, and takes no other")
	case extractors[r.family].bound != leftoverHash:
		return errorf(ErrInvalid, "the bound for BB84 is proven for 2-universal families, and %v is not one", r.family)
	}
	return nil
}
