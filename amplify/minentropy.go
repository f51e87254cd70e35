package amplify

import "github.com/privamp/privamp/internal/share"

// Leak states that the key was uniform, and that the adversary holds so many bits of any function of it.
func Leak(bits int) Entropy {
	rest := stated(func(n int) (int, error) { return n - bits, checkPart("leak", bits, n) })
	return Entropy{func(keyBits int, r request) (limit, error) {
		l, err := rest.model(keyBits, r)
		l.assumesUniform = true
		return l, err
	}}
}

// MinEntropy states the key's min-entropy, given all that the adversary holds.
func MinEntropy(bits int) Entropy {
	return stated(func(n int) (int, error) { return bits, checkPart("min-entropy", bits, n) })
}

// EntropyRate states the min-entropy for each bit of the key, from 0 to 1. The total is rounded down.
func EntropyRate(rate float64) Entropy {
	return stated(func(n int) (int, error) {
		if !share.Valid(rate) {
			return 0, errorf(ErrInvalid, "the entropy rate is %v, and must be from 0 to 1", rate)
		}
		return share.Down(n, rate), nil
	})
}

// stated returns the model that knows a min-entropy, and leaves the rest to the extractor's bound. If
// the min-entropy is smooth, the key is within 2δ of one that has it, and the bounds grow by that.
func stated(minEntropyOf func(keyBits int) (int, error)) Entropy {
	return Entropy{func(keyBits int, r request) (limit, error) {
		k, err := minEntropyOf(keyBits)
		bound := extractors[r.family].bound
		log2Shift := 1 + r.log2Smoothing
		return limit{
			minEntropy: k,
			longest:    func(published int) int64 { return bound.longest(k-published, r.log2HashEpsilon()) },
			reached: func(published, m int) (float64, float64) {
				distance, information := bound.reached(k-published, m, r.log2HashEpsilon())
				distance = logSum(distance, log2Shift)
				information = logSum(information, log2Continuity(log2Shift, m))
				return min(r.log2Epsilon, distance), information
			},
		}, err
	}}
}
