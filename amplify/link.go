package amplify

import (
	"math"

	"github.com/privamp/privamp/internal/diag"
)

// A link is what a QKD model assumes of the key's errors. A run can contradict it.
type link struct {
	errorRate  float64 // that was measured, or is tolerated
	phaseError float64 // the bound that the entropy rests on
	sampleBits int     // that errorRate is from, if they are of the same kind as the key's; or else 0

	// The entropy may hold only if the second party corrects at most mostErrors bits.
	boundsErrors bool
	mostErrors   int64
}

// warnings compares the link with a plan's figures.
func (l *link) warnings(b Budget, r request) (list []Warning) {
	if l == nil {
		return nil
	}
	// This is Shannon's limit. A run that saw fewer errors than it tolerates can truly disclose less.
	least := math.Ceil(float64(b.KeyBits) * binaryEntropy(l.errorRate))
	if b.SyndromeBits == 0 && float64(b.CorrectionBits) < least {
		list = append(list, diag.Warn(diag.LowLeak, "the leak is %d bits, but correcting errors at a rate of %.3g "+
			"discloses at least %.0f. Check that it counts all of error correction.",
			b.CorrectionBits, l.errorRate, least))
	}
	if !r.hasErrorRate {
		return list
	}
	if r.errorRate > 2*l.phaseError {
		list = append(list, diag.Warn(diag.StatedRate, "%s is %s, which is more than twice the bound of %s on the "+
			"phase error. If the keys differ that much, check the link's figures before you use the pad.",
			diag.Errors, percent(r.errorRate), percent(l.phaseError)))
	}
	if l.boundsErrors {
		list = append(list, diag.Warn(diag.KeyErrors, "with one decoy, the pad is secret only if the keys differ in "+
			"at most %d bits, the sum of key_errors. The second party checks that: do not use the pad until its "+
			"run has succeeded.", l.mostErrors))
	}
	return list
}

// checkCorrected compares the link with the errors that the second party has found.
func (l *link) checkCorrected(bits, keyBits int, warn func(Warning)) error {
	if l == nil {
		return nil
	}
	if l.boundsErrors && int64(bits) > l.mostErrors {
		err := errorf(ErrTooManyErrors, "the keys differ in %d bits, and the bound for one decoy holds only for the "+
			"%d that key_errors add up to", bits, l.mostErrors)
		return diag.Advise(diag.Also(err, ErrKeysDiffer), "The first party's pad is not secret. It destroys that "+
			"pad, and starts again with %s and key_errors that add up to at least %d.", diag.DiscardEarlier, bits)
	}
	n := float64(keyBits)
	found := float64(bits) / n
	const deviations = 5
	switch {
	case found > l.phaseError:
		warn(diag.Warn(diag.CorrectedRate, "%.3g%% of the key was wrong, which passes the bound of %s on the phase "+
			"error. Check the link's figures before you use the pad.", 100*found, percent(l.phaseError)))
	case l.sampleBits > 0 && found > l.errorRate+deviations*math.Sqrt(found*(1/n+1/float64(l.sampleBits))):
		warn(diag.Warn(diag.CorrectedRate, "%.3g%% of the key was wrong, which a sample within %s would hardly miss. "+
			"Check that figure before you use the pad.", 100*found, percent(l.errorRate)))
	}
	return nil
}
