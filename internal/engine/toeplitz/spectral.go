package toeplitz

import (
	"github.com/privamp/privamp/internal/engine/afft"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/system/work"
)

// spectral is the method of the additive FFT. A Toeplitz product is the middle product with x reversed.
type spectral struct {
	*afft.Transform
	x bitstring.Reversed
}

func newSpectral(p Plan) *spectral {
	return &spectral{
		Transform: afft.New(p.tier, p.size, p.blockIn, p.blockOut, p.threads),
		x:         bitstring.Reversed{Tier: p.tier, End: p.blockIn},
	}
}

func (s *spectral) Accumulate(job *work.Job, sum, prepared []uint64, x bitstring.Source) {
	s.x.Of = x
	s.Transform.Accumulate(job, sum, prepared, &s.x)
}

func (s *spectral) Finish(job *work.Job, sum, prepared []uint64, x bitstring.Source) []uint64 {
	s.x.Of = x
	return s.Transform.Finish(job, sum, prepared, &s.x)
}
