package adaptive

import (
	"math"
	"math/bits"
	"slices"

	"github.com/privamp/privamp/internal/engine/ldpc"
)

// A tally counts the checks of one degree, and those of them that are odd.
type tally struct{ degree, checks, odd int }

// evidence has a tally for each degree.
type evidence []tally

func (e *evidence) add(t tally) {
	i := slices.IndexFunc(*e, func(other tally) bool { return other.degree == t.degree })
	if i < 0 {
		*e = append(*e, t)
		return
	}
	(*e)[i].checks += t.checks
	(*e)[i].odd += t.odd
}

func (e *evidence) addWord(degree int, word uint32) {
	if degree > 0 { // a row of the probe can be split until nothing is left
		e.add(tally{degree, ldpc.Lanes, bits.OnesCount32(word)})
	}
}

// An estimate is a rate of errors, and the standard deviation of its logarithm.
type estimate struct{ rate, deviation float64 }

// low returns the rate less three quarters of a deviation.
func (e estimate) low() float64 { return e.rate * math.Exp(-0.75*e.deviation) }

// vague is what is believed without evidence. Checks of too high a degree fit any rate above some bound, and this
// makes the estimate that bound.
var vague = estimate{0.02, 2}

// score returns the slope of the logarithm of the likelihood against that of the rate, and Fisher's information.
// They follow from (1) of the package comment.
func (e evidence) score(rate float64) (slope, information float64) {
	information = 1 / (vague.deviation * vague.deviation)
	slope = information * math.Log(vague.rate/rate)
	logBias := math.Log1p(-2 * rate)
	for _, t := range e {
		bias := math.Exp(float64(t.degree) * logBias)
		odd := (1 - bias) / 2
		growth := float64(t.degree) * rate * bias / (1 - 2*rate)
		weight := growth / (odd * (1 - odd))
		slope += weight * (float64(t.odd) - odd*float64(t.checks))
		information += weight * growth * float64(t.checks)
	}
	return slope, information
}

// exceeds reports whether more checks are odd than a rate explains, by three standard deviations.
func (e evidence) exceeds(rate float64) bool {
	slope, information := e.score(rate)
	return slope > 3*math.Sqrt(information)
}

// estimate returns the likeliest rate, by bisection.
func (e evidence) estimate() estimate {
	low, high, information := 1e-6, 0.45, 0.0
	for high > 1.001*low {
		var slope float64
		middle := math.Sqrt(low * high)
		if slope, information = e.score(middle); slope > 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return estimate{low, 1 / math.Sqrt(information)}
}
