package amplify

import (
	"github.com/privamp/privamp/amplify/internal/bound"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/share"
)

// An Entropy states how much of a key the adversary does not know. The zero value states nothing,
// and is refused, so that a forgotten leak cannot pass for no leak.
type Entropy struct {
	model func(bound.Request) (bound.Limit, error)
}

// Leak states that the key was uniform, and that the adversary holds so many bits of any function of it.
func Leak(bits int) Entropy {
	return Entropy{func(r bound.Request) (bound.Limit, error) {
		limit := bound.Stated(r, r.KeyBits-bits)
		limit.AssumesUniform = true
		return limit, r.CheckPart("leak", bits)
	}}
}

// MinEntropy states the key's min-entropy, given all that the adversary holds.
func MinEntropy(bits int) Entropy {
	return Entropy{func(r bound.Request) (bound.Limit, error) {
		return bound.Stated(r, bits), r.CheckPart("min-entropy", bits)
	}}
}

// EntropyRate states the min-entropy for each bit of the key, from 0 to 1. The total is rounded down.
func EntropyRate(rate float64) Entropy {
	if !share.Valid(rate) {
		return failing(diag.Invalid("the entropy rate is %v, and must be from 0 to 1", rate))
	}
	return ForKey(func(keyBits int) (Entropy, error) { return MinEntropy(share.Down(keyBits, rate)), nil })
}

// ForKey states an entropy that depends on the key's length, for callers who do not know that
// beforehand. An error from state is the plan's error.
func ForKey(state func(keyBits int) (Entropy, error)) Entropy {
	return Entropy{func(r bound.Request) (bound.Limit, error) {
		entropy, err := state(r.KeyBits)
		if err != nil {
			return bound.Limit{}, err
		}
		return entropy.limit(r)
	}}
}

// failing returns the entropy with which every plan has this error.
func failing(err error) Entropy { return ForKey(func(int) (Entropy, error) { return Entropy{}, err }) }

func (e Entropy) limit(r bound.Request) (bound.Limit, error) {
	if e.model == nil {
		return bound.Limit{}, diag.Invalid(
			"no entropy is stated; use Leak, MinEntropy, EntropyRate, BB84Run or DecoyRun")
	}
	return e.model(r)
}
