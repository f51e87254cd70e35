package sp80090b

import "context"

// An Estimator is one computation on a sequence, which gives a value for each of its names.
type Estimator struct {
	Names      []string
	BinaryOnly bool
	Cost       int // for each symbol, roughly in nanoseconds, to order the work and to report progress
	Run        func(*Sequence, context.Context) []float64
}

// Estimators lists all ten, in the order of the standard.
var Estimators = []Estimator{
	{[]string{"most-common"}, false, 1, quick((*Sequence).MostCommon)},
	{[]string{"collision"}, true, 1, quick((*Sequence).Collision)},
	{[]string{"markov"}, true, 1, quick((*Sequence).Markov)},
	{[]string{"compression"}, true, 1, single((*Sequence).Compression)},
	{[]string{"t-tuple", "lrs"}, false, 30, both((*Sequence).Tuples)},
	{[]string{"multi-mcw"}, false, 4, single((*Sequence).MultiMCW)},
	{[]string{"lag"}, false, 8, single((*Sequence).Lag)},
	{[]string{"multi-mmc"}, false, 40, single((*Sequence).MultiMMC)},
	{[]string{"lz78y"}, false, 10, single((*Sequence).LZ78Y)},
}

func quick(f func(*Sequence) float64) func(*Sequence, context.Context) []float64 {
	return func(s *Sequence, _ context.Context) []float64 { return []float64{f(s)} }
}

func single(f func(*Sequence, context.Context) float64) func(*Sequence, context.Context) []float64 {
	return func(s *Sequence, ctx context.Context) []float64 { return []float64{f(s, ctx)} }
}

func both(f func(*Sequence, context.Context) (float64, float64)) func(*Sequence, context.Context) []float64 {
	return func(s *Sequence, ctx context.Context) []float64 {
		first, second := f(s, ctx)
		return []float64{first, second}
	}
}
