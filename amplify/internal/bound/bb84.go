package bound

import (
	"cmp"
	"math"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/share"
)

// BB84 is a run with single photons, as package amplify documents it.
type BB84 struct {
	LeakBits, SampleBits int
	ErrorRate, Quality   float64
}

// Limit follows Tomamichel, Lim, Gisin and Renner (arXiv:1103.4130):
//
//	μ = √( (n+r)/(n·r) · (r+1)/r · ln(4/ε) )
//	m = ⌊ n·(q - h(Q+μ)) - leak - t - 1 - 2·log2(1/ε) ⌋
func (run BB84) Limit(req Request) (Limit, error) {
	if err := cmp.Or(run.check(), req.checkForLink(run.LeakBits)); err != nil {
		return Limit{}, err
	}
	n, r := float64(req.KeyBits), float64(run.SampleBits)
	mu := math.Sqrt((n + r) / (n * r) * (r + 1) / r * (2 - req.Log2Epsilon) * math.Ln2)
	h := BinaryEntropy(run.ErrorRate + mu)
	const roundingErrors = 1e-14
	k := n*(run.Quality-h-roundingErrors) - float64(run.LeakBits)
	link := &Link{errorRate: run.ErrorRate, phaseError: run.ErrorRate + mu, sampleBits: run.SampleBits}
	return link.limit(req, k, k-1+2*req.Log2Epsilon, run.LeakBits), nil
}

// BinaryEntropy returns h(p), and 1 from ½ on.
func BinaryEntropy(p float64) float64 {
	switch {
	case p == 0:
		return 0
	case p >= 0.5:
		return 1
	}
	return -p*math.Log2(p) - (1-p)*math.Log1p(-p)/math.Ln2
}

func (run BB84) check() error {
	switch {
	case run.SampleBits < 1:
		return diag.Invalid("the sample has %d bits, and must have at least one", run.SampleBits)
	case !share.Valid(run.ErrorRate) || !share.Valid(run.Quality):
		return diag.Invalid("the error rate is %v and the quality %v, and both must be from 0 to 1",
			run.ErrorRate, run.Quality)
	}
	return nil
}
