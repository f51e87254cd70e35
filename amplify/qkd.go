package amplify

import (
	"io"

	"github.com/privamp/privamp/amplify/internal/bound"
	"github.com/privamp/privamp/amplify/internal/counts"
	"github.com/privamp/privamp/internal/diag"
)

// A BB84Run describes a run of BB84 with single photons, after sifting and error correction. For weak
// pulses, use a [DecoyRun].
type BB84Run struct {
	// LeakBits is what all error correction so far has disclosed, apart from the syndromes of [ErrorRate].
	LeakBits int
	// SampleBits is how many bits besides the key's were compared.
	SampleBits int
	// ErrorRate is the share of those that was allowed to differ, fixed before the run began.
	ErrorRate float64
	// Quality is 1 for perfectly prepared states. It has no default.
	Quality float64
}

// Entropy states the key's entropy by the finite-key bound of Tomamichel, Lim, Gisin and Renner
// (arXiv:1103.4130). The pad is then ε-secret and 2^-t-correct.
func (run BB84Run) Entropy() Entropy {
	if run.Quality == 0 {
		return failing(diag.Invalid("the BB84Run has no Quality; it is 1 for perfectly prepared states"))
	}
	return Entropy{bound.BB84(run).Limit}
}

// BB84 is [BB84Run.Entropy] for these fields. Prefer the struct, whose numbers cannot be swapped.
func BB84(leakBits, sampleBits int, errorRate, quality float64) Entropy {
	return Entropy{bound.BB84{LeakBits: leakBits, SampleBits: sampleBits, ErrorRate: errorRate, Quality: quality}.Limit}
}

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
func (b DecoyBounds) SecretBits() float64 { return bound.Photons(b).SecretBits() }

// Entropy states the key's entropy by the run's proof. The key's length must be [DecoyCounts.KeyBits].
// The pad is then ε-secret and 2^-t-correct.
//
// With one decoy and [ErrorRate], nobody learns the errors at each intensity. The sum of KeyErrors is then the most
// that the keys may differ in. The second party checks that, and the first party's pad is secret only if it passes.
func (run DecoyRun) Entropy() Entropy {
	if run.Proof != "" && run.Proof != Serfling && run.Proof != Published {
		return failing(diag.Invalid("no decoy proof is named %q; choose serfling or published", run.Proof))
	}
	own := counts.Counts(run.Counts).Clone()
	return Entropy{bound.Decoy{Counts: own, LeakBits: run.LeakBits, Published: run.Proof == Published}.Limit}
}

// DecoyCounts have one value in each list for each of two or three intensities, the brightest first.
// [ReadDecoyCounts] reads them from a file. Errors name a list as JSON does.
type DecoyCounts struct {
	// Intensities are mean numbers of photons in a pulse, and Probabilities say how often each was sent.
	Intensities   []float64 `json:"intensities"`
	Probabilities []float64 `json:"probabilities"`
	// The key basis gives the key. Its errors are those that error correction found.
	KeyDetections []int64 `json:"key_detections"`
	KeyErrors     []int64 `json:"key_errors"`
	// The test basis is disclosed.
	TestDetections []int64 `json:"test_detections"`
	TestErrors     []int64 `json:"test_errors"`
}

// KeyBits returns the length of the key, which is the sum of KeyDetections.
func (c DecoyCounts) KeyBits() int { return counts.Counts(c).KeyBits() }

// ReadDecoyCounts reads and checks counts. The file is JSON with the fields of [DecoyCounts], alone or in a
// field "counts", or else a table with a row for each intensity. A table's header has the same names, in any
// order. Without one, it has exactly those six columns, in order. Other fields and columns are ignored.
func ReadDecoyCounts(r io.Reader) (DecoyCounts, error) {
	c, err := counts.Read(r)
	return DecoyCounts(c), err
}

// ReadExpectedDecoyCounts is [ReadDecoyCounts] for the counts that a model of a link expects. It rounds any with
// a fraction to the nearest whole number, and then returns a warning. They are for a budget, and never for a pad.
func ReadExpectedDecoyCounts(r io.Reader) (DecoyCounts, []Warning, error) {
	c, warnings, err := counts.ReadExpected(r)
	return DecoyCounts(c), warnings, err
}
