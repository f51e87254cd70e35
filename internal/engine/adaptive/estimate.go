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
	e.add(tally{degree, ldpc.Lanes, bits.OnesCount32(word)})
}

// An estimate is a rate of errors, and the standard deviation of its logarithm.
type estimate struct{ rate, deviation float64 }

// less returns the rate, lowered by so many deviations.
func (e estimate) less(deviations float64) float64 { return e.rate * math.Exp(-deviations*e.deviation) }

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

// A Hint is the errors among Bits test bits of this block, or with IsEarlier those among the bits of the previous
// block. The zero value says nothing. A wrong hint costs a little length, and nothing else.
type Hint struct {
	Errors, Bits int
	IsEarlier    bool
}

// How far the logarithm of the key's rate is taken to stray from that of a hint, beyond chance.
const testDeviation, earlierDeviation = 0.03, 0.4

func (h Hint) estimate() estimate {
	if h.Bits <= 0 || h.Errors < 0 {
		return vague
	}
	stray := testDeviation
	if h.IsEarlier {
		stray = earlierDeviation
	}
	errors := float64(h.Errors) + 0.5
	return estimate{min(maxRate, errors/float64(h.Bits)), math.Sqrt(stray*stray + 1/errors)}
}

// with returns the weighted mean of two estimates, unless the hint is too far off to be believed.
func (e estimate) with(hint estimate) estimate {
	gap, spread := math.Log(hint.rate/e.rate), math.Hypot(e.deviation, hint.deviation)
	if math.Abs(gap) > 2.5*spread {
		return e
	}
	share := e.deviation / spread
	return estimate{e.rate * math.Exp(gap*share*share), hint.deviation * share}
}
