package amplify

import "github.com/privamp/privamp/internal/diag"

// An Entropy states how much of a key the adversary does not know. The zero value states nothing,
// and is refused, so that a forgotten leak cannot pass for no leak.
type Entropy struct{ model model }

// A model works out what a key can give, for a request that has been checked. Each has a file.
type model func(keyBits int, r request) (limit, error)

// A limit is a model's answer. Its functions take the number of bits that tags and earlier outputs
// give away, and round toward less secrecy.
type limit struct {
	minEntropy int // before anything is published
	// longest returns the most bits of output that the wanted ε allows. It may be negative.
	longest func(published int) int64
	// reached returns the bounds of a [Budget] for an output that is no longer than that.
	reached func(published, outBits int) (log2Epsilon, log2Information float64)

	// The rest may be left out.
	assumesUniform bool // the key, before anything leaked
	correctionBits int  // see [Budget]
	link           *link
	decoy          DecoyBounds
	warnings       []Warning
	// explain says why so many bits are missing, after so many went to error correction, if the model knows
	// better than the plan does.
	explain func(correctionBits int, missing int64) string
	// noOutput is the error of every attempt to hash, if the limit is only for comparison.
	noOutput error
}

// afterCorrection returns the limit once error correction is known to have disclosed so many bits in all.
func (l limit) afterCorrection(bits int) (limit, error) {
	more := bits - l.correctionBits
	if more <= 0 {
		return l, nil
	}
	if l.correctionBits > 0 {
		err := errorf(ErrInvalid, "the leak is %d bits, but error correction has disclosed %d of this key",
			l.correctionBits, bits)
		return l, diag.Advise(err, "%s is the total of all corrections so far. Give that, or leave it out.", diag.Leak)
	}
	after := l
	after.minEntropy = max(0, l.minEntropy-more)
	after.correctionBits = bits
	after.longest = func(published int) int64 { return l.longest(published + more) }
	after.reached = func(published, m int) (float64, float64) { return l.reached(published+more, m) }
	return after, nil
}

// ForKey states an entropy that depends on the key's length, for callers who do not know that
// beforehand. An error from state is the plan's error.
func ForKey(state func(keyBits int) (Entropy, error)) Entropy {
	return Entropy{func(keyBits int, r request) (limit, error) {
		entropy, err := state(keyBits)
		if err != nil {
			return limit{}, err
		}
		if entropy.model == nil {
			return limit{}, errNoEntropy
		}
		return entropy.model(keyBits, r)
	}}
}

var errNoEntropy = errorf(ErrInvalid, "no entropy is stated; use Leak, MinEntropy, EntropyRate, BB84Run or DecoyRun")

// checkPart refuses a number of bits that is no part of the key.
func checkPart(what string, bits, keyBits int) error {
	if bits < 0 || bits > keyBits {
		return errorf(ErrInvalid, "the %s is %d bits, and must be from 0 to the key's %d", what, bits, keyBits)
	}
	return nil
}
