package amplify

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
	correctionBits int // see [Budget]
	decoy          DecoyBounds
	warnings       []string // for [Plan.Warnings]
	// explain says why so many bits are missing, if the model knows better than the plan does.
	explain func(missing int64) string
	// noOutput is the error of every attempt to hash, if the limit is only for comparison.
	noOutput error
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
