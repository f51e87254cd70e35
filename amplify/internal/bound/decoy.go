package bound

import (
	"cmp"
	"fmt"
	"math"

	"github.com/privamp/privamp/amplify/internal/counts"
	"github.com/privamp/privamp/internal/diag"
)

// Decoy is a run with weak pulses, as package amplify documents it.
type Decoy struct {
	Counts    counts.Counts
	LeakBits  int
	Published bool // use the papers' approximation of the phase error
}

// Photons are what the counts prove of the key's detections.
type Photons struct{ Vacuum, SinglePhotons, PhaseError float64 }

// SecretBits returns s0 + s1·(1 - h(φ)).
func (b Photons) SecretBits() float64 {
	return b.Vacuum + b.SinglePhotons*(1-BinaryEntropy(b.PhaseError))
}

// Limit follows m = ⌊ s0 + s1·(1 - h(φ)) - leak - margin - t - 1 ⌋, in which the margin pays for the hashing too.
func (run Decoy) Limit(r Request) (Limit, error) {
	if err := cmp.Or(run.Counts.Check(), run.checkLength(r.KeyBits), r.checkForLink(run.LeakBits)); err != nil {
		return Limit{}, err
	}
	proof := newDecoyProof(run.Counts, run.Published, r.Log2Epsilon)
	proof.onlyErrorSum = len(run.Counts.Intensities) == 2 && r.HasSyndrome && !run.Published
	photons, err := proof.bounds()
	if err != nil {
		return Limit{}, err
	}
	const roundingErrors = 1e-12
	n, keyErrors := float64(r.KeyBits), counts.Sum(run.Counts.KeyErrors)
	k := photons.SecretBits() - n*roundingErrors - float64(run.LeakBits)
	link := &Link{
		errorRate: float64(keyErrors) / n, phaseError: photons.PhaseError,
		boundsErrors: proof.onlyErrorSum, mostErrors: keyErrors,
	}

	l := link.limit(r, k, k-proof.margin-1, run.LeakBits)
	l.Photons = photons
	l.Explain = func(correctionBits int, missing int64) string { return run.explain(photons, correctionBits, missing) }
	if run.Published {
		l.NoOutput = diag.Invalid("the published proof approximates the phase error and does not bound it, " +
			"so it serves only to compare budgets; make a pad with serfling")
		l.Warnings = append(l.Warnings, diag.Warn(diag.PublishedProof,
			"this proof is an approximation, for comparing with papers. It makes no pad."))
	}
	return l, nil
}

func (run Decoy) checkLength(keyBits int) error {
	if n := run.Counts.KeyBits(); n != keyBits {
		return diag.Invalid("key_detections add up to %d, and the key has %d bits", n, keyBits)
	}
	return nil
}

// explain names the term that left too little.
func (run Decoy) explain(b Photons, correctionBits int, missing int64) string {
	found := fmt.Sprintf("of %d detections, at least %.0f are vacuum and %.0f single photons",
		run.Counts.KeyBits(), math.Floor(b.Vacuum), math.Floor(b.SinglePhotons))
	secret := math.Floor(b.SecretBits())
	var cause string
	switch {
	case b.SinglePhotons == 0:
		cause = "the counts are too few to prove any single photons"
	case b.PhaseError == 0.5 && run.Published && counts.Sum(run.Counts.TestErrors) == 0:
		cause = "the phase error takes them all, since the published formula is not defined without test errors"
	case b.PhaseError == 0.5:
		cause = "the phase error takes them all, since the test basis does not bound it below 50%"
	case secret <= float64(correctionBits):
		cause = fmt.Sprintf("a phase error of %.3g%% leaves %.0f secret bits, "+
			"and error correction takes them all with %d", 100*b.PhaseError, secret, correctionBits)
	default:
		cause = fmt.Sprintf("a phase error of %.3g%% and error correction leave %.0f secret bits, "+
			"and the margin for ε and the tags take too many", 100*b.PhaseError, secret-float64(correctionBits))
	}
	return fmt.Sprintf("%s; %s: %d bits are missing", found, cause, missing)
}
