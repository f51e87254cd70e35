package amplify

import (
	"fmt"
	"math"
	"strconv"
)

// A Budget accounts for every bit of a key.
type Budget struct {
	Family         Family `json:"family"`
	KeyBits        int    `json:"key_bits"`
	LeakBits       int    `json:"leak_bits"`        // KeyBits - MinEntropyBits
	MinEntropyBits int    `json:"min_entropy_bits"` // as stated, before anything is published
	ConfirmBits    int    `json:"confirm_bits"`
	SpentBits      int    `json:"spent_bits"`
	MaxOutputBits  int    `json:"max_output_bits"` // the longest output that the wanted ε allows
	OutputBits     int    `json:"output_bits"`
	SeedBits       int    `json:"seed_bits"`
	ReplyBytes     int    `json:"reply_bytes"`

	// Log2Epsilon bounds the distance of the output from uniform, given all that the adversary holds,
	// classical or quantum, and all that is published.
	Log2Epsilon float64 `json:"log2_epsilon"`
	// Log2Information bounds the bits of Shannon information that a classical adversary can expect
	// to have about the output.
	Log2Information float64 `json:"log2_information"`
}

// A Plan is a budget that has been checked. Make one with [NewPlan], [NewStreamPlan] or [Seed.Plan]. It never changes,
// and may be shared among goroutines.
type Plan struct {
	request request
	budget  Budget
}

// Budget returns the plan's figures.
func (p *Plan) Budget() Budget { return p.budget }

// NewPlan works out the output that a key of keyBits bits can give. Every step is rounded toward a
// shorter output or a larger ε. If the entropy is not enough, the error is a [*BudgetError].
func NewPlan(keyBits int, entropy Entropy, opts ...PlanOption) (*Plan, error) {
	return newRequest(entropy, opts).plan(keyBits)
}

// limits returns the min-entropy, and the bits that the wanted ε leaves for outputs and tags.
func (r request) limits(keyBits int) (minEntropy int, room int64, err error) {
	if link := r.entropy.link; link != nil {
		return link.limits(keyBits, r)
	}
	// The leftover hash lemma: ε = ½·2^((m-k)/2), so m ≤ k - 2·log2(1/ε) + 2.
	minEntropy, err = r.entropy.minEntropy(keyBits)
	return minEntropy, int64(minEntropy) - int64(math.Ceil(-2*r.log2HashEpsilon()-2)), err
}

func (r request) plan(keyBits int) (*Plan, error) {
	if err := r.check(keyBits); err != nil {
		return nil, err
	}
	minEntropy, room, err := r.limits(keyBits)
	if err != nil {
		return nil, err
	}
	b := Budget{
		Family: r.family, KeyBits: keyBits, LeakBits: keyBits - minEntropy, MinEntropyBits: minEntropy,
		ConfirmBits: r.confirmBits, SpentBits: r.spentBits,
	}
	k, longest := minEntropy-r.confirmBits-r.spentBits, room-int64(r.confirmBits+r.spentBits)
	switch {
	case r.hasOutBits:
		b.OutputBits = r.outBits
	case r.anyBits:
		b.OutputBits = int(max(1, longest))
	default:
		b.OutputBits = int(max(8, longest&^7))
	}
	if missing := int64(b.OutputBits) - longest; missing > 0 {
		return nil, r.shortfall(b, k, missing)
	}
	b.MaxOutputBits, b.ReplyBytes = int(longest), shareOf(b.OutputBits/8, r.replyShare)
	if b.SeedBits, err = r.family.SeedBits(keyBits, b.OutputBits); err != nil {
		return nil, err
	}

	if r.entropy.link != nil { // ε also covers the sampling, so a shorter output does not lower it
		b.Log2Epsilon, b.Log2Information = r.log2Epsilon, log2Continuity(r.log2Epsilon, b.OutputBits)
	} else {
		gap := float64(b.OutputBits - k)
		b.Log2Epsilon = min(r.log2Epsilon, logSum(gap/2-1, 1+r.log2Smoothing))
		b.Log2Information = logSum(above(gap-math.Log2(math.Ln2)), log2Continuity(1+r.log2Smoothing, b.OutputBits))
	}
	return &Plan{r, b}, nil
}

// log2Continuity bounds how far the Shannon entropy of m bits moves when their distribution moves by
// a distance d: by d·m + h(d) ≤ d·(m + log2(e/d)).
func log2Continuity(log2Distance float64, m int) float64 {
	if math.IsInf(log2Distance, -1) {
		return log2Distance
	}
	return above(log2Distance + math.Log2(float64(m)+math.Log2E-log2Distance))
}

func (r request) shortfall(b Budget, k int, missing int64) error {
	less := fmt.Sprintf("%d leaked", b.LeakBits)
	if b.SpentBits > 0 {
		less += fmt.Sprintf(", %d given away earlier", b.SpentBits)
	}
	if b.ConfirmBits > 0 {
		less += fmt.Sprintf(" and %d for key confirmation", b.ConfirmBits)
	}
	output := "a one-byte pad"
	if r.hasOutBits || r.anyBits {
		output = fmt.Sprintf("%d bits of output", b.OutputBits)
	}
	return &BudgetError{int(min(missing, math.MaxInt)), fmt.Sprintf(
		"%d bits, less %s, leave %d, and a distance of %s needs %d for %s: %d bits are missing",
		b.KeyBits, less, k, power(r.log2Epsilon), int64(k)+missing, output, missing)}
}

// power writes a number by its logarithm.
func power(log2 float64) string {
	return "2^" + strconv.FormatFloat(math.Round(100*log2)/100, 'f', -1, 64)
}
