package adaptive

import "math"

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
