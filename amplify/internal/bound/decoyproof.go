package bound

import (
	"cmp"
	"math"

	"github.com/privamp/privamp/amplify/internal/counts"
	"github.com/privamp/privamp/internal/diag"
)

// A decoyProof bounds photon numbers from counts. Intensity μ_k, brightest first, is sent with probability p_k.
// In one basis it gives n_k detections and m_k errors, with sums N and M. With e a share of ε,
//
//	τ_j  = Σ p_k·exp(-μ_k)·μ_k^j / j!          δ(x) = √(x/2 · ln(1/e))
//	N_k± = exp(μ_k)/p_k · (n_k ± δ(N))         M_k± = exp(μ_k)/p_k · (m_k ± δ(M))
//
// docs/reference/qkd-bounds.md has the rest, with its sources.
type decoyProof struct {
	counts.Counts
	published  bool
	log2Share  float64 // of e
	margin     float64
	tau0, tau1 float64

	onlyErrorSum bool // is known of the key basis, and not its errors at each intensity
}

func newDecoyProof(c counts.Counts, published bool, log2Epsilon float64) *decoyProof {
	p := &decoyProof{Counts: c, published: published}
	switch {
	case len(c.Intensities) == 3:
		p.log2Share = log2Epsilon - math.Log2(21)
		p.margin = -6 * p.log2Share
	case published:
		p.log2Share = log2Epsilon - math.Log2(19)
		p.margin = -6 * p.log2Share
	default:
		p.log2Share = log2Epsilon - math.Log2(15)
		p.margin = -4*p.log2Share - 1
	}
	for k, mu := range c.Intensities {
		p.tau0 += c.Probabilities[k] * math.Exp(-mu)
		p.tau1 += c.Probabilities[k] * math.Exp(-mu) * mu
	}
	return p
}

func (p *decoyProof) delta(x float64) float64 { return math.Sqrt(x / 2 * -p.log2Share * math.Ln2) }

// scaled returns N_k- and N_k+ for detections, or M_k- and M_k+ for errors.
func (p *decoyProof) scaled(tally []int64) (low, high []float64) {
	total := float64(counts.Sum(tally))
	for k, count := range tally {
		least, most := float64(count)-p.delta(total), float64(count)+p.delta(total)
		if !p.published {
			least, most = max(0, least), min(total, most)
		}
		scale := math.Exp(p.Intensities[k]) / p.Probabilities[k]
		low, high = append(low, scale*least), append(high, scale*most)
	}
	return low, high
}

// basis returns lower bounds on the detections of no photon and of one, and an upper bound on the errors
// among the latter.
func (p *decoyProof) basis(detections, errors []int64, onlyErrorSum bool) (s0, s1, v float64) {
	mu, total := p.Intensities, float64(counts.Sum(detections))
	nLow, nHigh := p.scaled(detections)
	mLow, mHigh := p.scaled(errors)

	// The two dimmest intensities bound the vacuum, and the errors of single photons.
	a, b := len(mu)-2, len(mu)-1
	s0 = max(0, p.tau0*(mu[a]*nLow[b]-mu[b]*nHigh[a])/(mu[a]-mu[b]))
	v = max(0, p.tau1*(mHigh[a]-mLow[b])/(mu[a]-mu[b]))

	if len(mu) == 3 {
		squares := mu[1]*mu[1] - mu[2]*mu[2]
		multiple := squares / (mu[0] * mu[0]) * (nHigh[0] - s0/p.tau0)
		s1 = p.tau1 * mu[0] * (nLow[1] - nHigh[2] - multiple) / (mu[0]*(mu[1]-mu[2]) - squares)
	} else {
		// Half of the vacuum's detections are errors, so the errors bound it from above.
		vacuumErrors := p.tau0 * min(mHigh[0], mHigh[1])
		switch {
		case p.published:
			vacuumErrors = p.tau0 * mHigh[1]
		case onlyErrorSum:
			vacuumErrors = float64(counts.Sum(errors))
		}
		mostVacuum := min(total, 2*(vacuumErrors+p.delta(total)))
		ratio := mu[1] * mu[1] / (mu[0] * mu[0])
		s1 = p.tau1 * mu[0] / (mu[1] * (mu[0] - mu[1])) * (nLow[1] - ratio*nHigh[0] - (1-ratio)*mostVacuum/p.tau0)
	}
	return s0, max(0, s1), v
}

// checkFits refuses lower bounds that add up to more than there is. True counts give those with probability below ε.
func checkFits(name string, detections []int64, s0, s1 float64) error {
	if total := counts.Sum(detections); s0+s1 > float64(total) {
		return diag.Invalid("%s cannot come from these intensities and probabilities: they would prove %.0f "+
			"vacuum and single photons among %d detections", name, s0+s1, total)
	}
	return nil
}

func (p *decoyProof) bounds() (Photons, error) {
	s0, s1, _ := p.basis(p.KeyDetections, p.KeyErrors, p.onlyErrorSum)
	testedVacuum, tested, wrong := p.basis(p.TestDetections, p.TestErrors, false)
	err := cmp.Or(
		checkFits("key_detections", p.KeyDetections, s0, s1),
		checkFits("test_detections", p.TestDetections, testedVacuum, tested))
	bounds := Photons{Vacuum: s0, SinglePhotons: s1, PhaseError: 0.5}
	if s1 == 0 || tested == 0 {
		return bounds, err
	}
	b, w := wrong/tested, 1/s1+1/tested
	gamma := math.Sqrt(w * (s1 + 1) / s1 * -p.log2Share * math.Ln2)
	if p.published {
		variance := b * (1 - b)
		gamma = math.Sqrt(w * variance / math.Ln2 * (math.Log2(w/variance) - 2*p.log2Share))
	}
	if b+gamma < 0.5 { // which is false where γ is not defined
		bounds.PhaseError = b + gamma
	}
	return bounds, err
}
