package amplify

import (
	"cmp"
	"fmt"
	"math"

	"github.com/privamp/privamp/internal/diag"
)

// A DecoyRun describes a run of BB84 with weak pulses and one or two decoys, after sifting and error correction.
// The proofs are for thresholds that were fixed before the run began.
type DecoyRun struct {
	Counts DecoyCounts
	// LeakBits is what all error correction so far has disclosed, apart from the syndromes of [ErrorRate].
	LeakBits int
	// Proof is [Serfling] if it is empty.
	Proof DecoyProof
}

// A DecoyProof is a way to bound the phase error from the test basis.
type DecoyProof string

const (
	// Serfling uses Serfling's inequality. With two decoys it is the proof of Lim, Curty, Walenta, Xu and
	// Zbinden (arXiv:1311.7129) with that one step replaced.
	Serfling DecoyProof = "serfling"
	// Published uses the approximation in the papers, which is no bound. Its plans give a [Budget] to compare
	// with theirs, and refuse to make any output.
	Published DecoyProof = "published"
)

// DecoyBounds are what the counts prove of the key's detections.
type DecoyBounds struct {
	Vacuum        float64 `json:"s0"`          // at least so many came from empty pulses
	SinglePhotons float64 `json:"s1"`          // and from pulses of one photon
	PhaseError    float64 `json:"phase_error"` // the latter have at most this rate
}

// SecretBits returns s0 + s1·(1 - h(φ)): what the adversary does not know before error correction.
func (b DecoyBounds) SecretBits() float64 {
	return b.Vacuum + b.SinglePhotons*(1-binaryEntropy(b.PhaseError))
}

// Entropy states the key's entropy by the run's proof. The key's length must be [DecoyCounts.KeyBits].
// The pad is then ε-secret and 2^-t-correct.
//
// With one decoy and [ErrorRate], nobody learns the errors at each intensity. The sum of KeyErrors is then the most
// that the keys may differ in. The second party checks that, and the first party's pad is secret only if it passes.
func (run DecoyRun) Entropy() Entropy {
	run.Counts = run.Counts.clone()
	return Entropy{run.limit}
}

// limit follows m = ⌊ s0 + s1·(1 - h(φ)) - leak - margin - t - 1 ⌋, in which the margin pays for the hashing too.
func (run DecoyRun) limit(keyBits int, r request) (limit, error) {
	if err := run.check(keyBits, r); err != nil {
		return limit{}, err
	}
	proof := newDecoyProof(run.Counts, run.Proof == Published, r.log2Epsilon)
	proof.onlyErrorSum = len(run.Counts.Intensities) == 2 && r.correction != Correction{} && run.Proof != Published
	bounds, err := proof.bounds()
	if err != nil {
		return limit{}, err
	}
	const roundingErrors = 1e-12
	n := float64(keyBits)
	k := bounds.SecretBits() - n*roundingErrors - float64(run.LeakBits)
	room := int64(math.Floor(below(k - proof.margin - 1)))

	keyErrors := sum(run.Counts.KeyErrors)
	l := limit{
		minEntropy: int(max(0, k)),
		longest:    func(published int) int64 { return room - int64(published) },
		reached: func(_, m int) (float64, float64) {
			return r.log2Epsilon, log2Continuity(r.log2Epsilon, m) // ε also covers the sampling
		},
		correctionBits: run.LeakBits,
		decoy:          bounds,
		assumesUniform: true,
		link: &link{
			errorRate: float64(keyErrors) / n, phaseError: bounds.PhaseError,
			boundsErrors: proof.onlyErrorSum, mostErrors: keyErrors,
		},
		explain: func(correctionBits int, missing int64) string { return run.explain(bounds, correctionBits, missing) },
	}
	if run.Proof == Published {
		l.noOutput = errorf(ErrInvalid, "the published proof approximates the phase error and does not bound it, "+
			"so it serves only to compare budgets; make a pad with serfling")
		l.warnings = append(l.warnings,
			diag.Warn(diag.PublishedProof, "this proof is an approximation, for comparing with papers. It makes no pad."))
	}
	return l, nil
}

func (run DecoyRun) check(keyBits int, r request) error {
	if run.Proof != "" && run.Proof != Serfling && run.Proof != Published {
		return errorf(ErrInvalid, "no decoy proof is named %q; choose serfling or published", run.Proof)
	}
	if err := run.Counts.check(); err != nil {
		return err
	}
	if n := run.Counts.KeyBits(); n != keyBits {
		return errorf(ErrInvalid, "key_detections add up to %d, and the key has %d bits", n, keyBits)
	}
	return cmp.Or(r.checkForBB84(), checkPart("leak", run.LeakBits, keyBits))
}

// explain names the term that left too little.
func (run DecoyRun) explain(b DecoyBounds, correctionBits int, missing int64) string {
	found := fmt.Sprintf("of %d detections, at least %.0f are vacuum and %.0f single photons",
		run.Counts.KeyBits(), math.Floor(b.Vacuum), math.Floor(b.SinglePhotons))
	secret := math.Floor(b.SecretBits())
	var cause string
	switch {
	case b.SinglePhotons == 0:
		cause = "the counts are too few to prove any single photons"
	case b.PhaseError == 0.5 && run.Proof == Published && sum(run.Counts.TestErrors) == 0:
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
