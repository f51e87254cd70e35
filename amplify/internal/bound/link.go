package bound

import (
	"math"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/share"
)

// A Link is what a QKD model assumes of the key's errors. A run can contradict it.
type Link struct {
	errorRate  float64 // that was measured, or is tolerated
	phaseError float64 // the bound that the entropy rests on
	sampleBits int     // that errorRate is from, if they are of the same kind as the key's; or else 0

	// The entropy may hold only if the second party corrects at most mostErrors bits.
	boundsErrors bool
	mostErrors   int64
}

// checkForLink refuses what a proof with the leftover hash lemma built in does not cover.
func (r Request) checkForLink(leakBits int) error {
	switch {
	case !math.IsInf(r.Log2Smoothing, -1):
		return diag.Invalid("the bound for BB84 has its own smoothing, and takes no other")
	case r.Theorem != LeftoverHash:
		return diag.Invalid("the bound for BB84 is proven for 2-universal families, and %v is not one", r.Extractor)
	}
	return r.CheckPart("leak", leakBits)
}

// limit is for a proof that leaves k bits of min-entropy, and so much room for the output and all deductions.
func (l *Link) limit(r Request, k, room float64, leakBits int) Limit {
	return Limit{
		MinEntropy: int(max(0, k)),
		Longest:    func(deducted int) int64 { return int64(math.Floor(Below(room))) - int64(deducted) },
		Reached: func(_, m int) (float64, float64) {
			// ε also covers the sampling, so a shorter output does not lower it.
			return r.Log2Epsilon, log2Continuity(r.Log2Epsilon, m)
		},
		AssumesUniform: true,
		CorrectionBits: leakBits,
		Link:           l,
	}
}

// Warnings compares the link with a plan's figures. statedRate is the first party's for its syndrome, or else 0.
func (l *Link) Warnings(keyBits, correctionBits int, hasSyndrome bool, statedRate float64) (list []diag.Warning) {
	if l == nil {
		return nil
	}
	// This is Shannon's limit. A run that saw fewer errors than it tolerates can truly disclose less.
	least := math.Ceil(float64(keyBits) * BinaryEntropy(l.errorRate))
	if !hasSyndrome && float64(correctionBits) < least {
		list = append(list, diag.Warn(diag.LowLeak, "the leak is %d bits, but correcting errors at a rate of %.3g "+
			"discloses at least %.0f. Check that it counts all of error correction.",
			correctionBits, l.errorRate, least))
	}
	if statedRate > 2*l.phaseError {
		list = append(list, diag.Warn(diag.StatedRate, "%s is %s, which is more than twice the bound of %s on the "+
			"phase error. If the keys differ that much, check the link's figures before you use the pad.",
			diag.Errors, share.Percent(statedRate), share.Percent(l.phaseError)))
	}
	switch {
	case l.boundsErrors && correctionBits > 0:
		list = append(list, diag.Warn(diag.KeyErrors, "with one decoy, the pad is secret only if the keys differed in "+
			"at most %d bits, the sum of key_errors, before any correction. Nothing can check that, since another "+
			"program has corrected some. Do not use the pad unless both parties' runs succeed.", l.mostErrors))
	case l.boundsErrors && statedRate > 0:
		list = append(list, diag.Warn(diag.KeyErrors, "with one decoy, the pad is secret only if the keys differ in "+
			"at most %d bits, the sum of key_errors. The second party checks that: do not use the pad until its "+
			"run has succeeded.", l.mostErrors))
	}
	return list
}

// checkErrorSum refuses a bound on the errors that plainly leaves out those which another program has corrected.
func (l *Link) checkErrorSum(keyBits, correctionBits int) error {
	const worstEfficiency = 2
	if l == nil || !l.boundsErrors ||
		float64(correctionBits) <= worstEfficiency*float64(keyBits)*BinaryEntropy(l.errorRate) {
		return nil
	}
	err := diag.Invalid("key_errors add up to %d, which is too few for a correction that disclosed %d bits",
		l.mostErrors, correctionBits)
	return diag.Advise(err, "With one decoy they must cover all errors, those that were corrected earlier too.")
}

// CheckCorrected compares the link with the errors that the second party has found.
func (l *Link) CheckCorrected(bits, keyBits int, warn func(diag.Warning)) error {
	if l == nil {
		return nil
	}
	if l.boundsErrors && int64(bits) > l.mostErrors {
		err := diag.Errorf(diag.ErrTooManyErrors, "the keys differ in %d bits, and the bound for one decoy holds "+
			"only for the %d that key_errors add up to", bits, l.mostErrors)
		return diag.Advise(diag.Also(err, diag.ErrKeysDiffer), "The first party's pad is not secret. It destroys that "+
			"pad, and starts again with %s and key_errors that add up to at least %d. Both parties need the "+
			"new counts.", diag.DiscardEarlier, bits)
	}
	n := float64(keyBits)
	found := float64(bits) / n
	const deviations = 5
	switch {
	case found > l.phaseError:
		warn(diag.Warn(diag.CorrectedRate, "%.3g%% of the key was wrong, which passes the bound of %s on the phase "+
			"error. Check the link's figures before you use the pad.", 100*found, share.Percent(l.phaseError)))
	case l.sampleBits > 0 && found > l.errorRate+deviations*math.Sqrt(found*(1/n+1/float64(l.sampleBits))):
		warn(diag.Warn(diag.CorrectedRate, "%.3g%% of the key was wrong, which a sample within %s would hardly miss. "+
			"Check that figure before you use the pad.", 100*found, share.Percent(l.errorRate)))
	}
	return nil
}
