package amplify

import (
	"fmt"
	"math"
	"slices"

	"github.com/privamp/privamp/internal/power"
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

// A Plan is a budget that has been checked. Make one with [NewPlan], [NewStreamPlan] or [Seed.Plan].
// It never changes, and may be shared among goroutines.
type Plan struct {
	request  request
	budget   Budget
	warnings []string
}

// Budget returns the plan's figures.
func (p *Plan) Budget() Budget { return p.budget }

// WantedLog2Epsilon returns the distance that was asked for. [Budget.Log2Epsilon] is the one reached.
func (p *Plan) WantedLog2Epsilon() float64 { return p.request.log2Epsilon }

// Warnings returns what a user should be told about the plan: figures that are allowed but unlikely
// to be meant. The wording may change.
func (p *Plan) Warnings() []string { return slices.Clone(p.warnings) }

// NewPlan works out the output that a key of keyBits bits can give. Every step is rounded toward a
// shorter output or a larger ε. If the entropy is not enough, the error is a [*BudgetError].
func NewPlan(keyBits int, entropy Entropy, opts ...PlanOption) (*Plan, error) {
	return newRequest(entropy, opts).plan(keyBits)
}

func (r request) plan(keyBits int) (*Plan, error) {
	if err := r.check(keyBits); err != nil {
		return nil, err
	}
	limit, err := r.entropy.model(keyBits, r)
	if err != nil {
		return nil, err
	}
	b := Budget{
		Family: r.family, KeyBits: keyBits, LeakBits: keyBits - limit.minEntropy, MinEntropyBits: limit.minEntropy,
		ConfirmBits: r.confirmBits, SpentBits: r.spentBits,
	}
	published := r.confirmBits + r.spentBits
	k := limit.minEntropy - published
	allowed := limit.longest(published)
	longest := min(allowed, r.totalBits-int64(published))
	switch {
	case r.hasOutBits:
		b.OutputBits = r.outBits
	case r.anyBits:
		b.OutputBits = int(max(1, longest))
	default:
		b.OutputBits = int(max(8, longest&^7))
	}
	if missing := int64(b.OutputBits) - allowed; missing > 0 {
		return nil, r.shortfall(b, k, missing)
	}
	if missing := int64(b.OutputBits) - longest; missing > 0 {
		return nil, r.overTotal(b, missing)
	}
	b.MaxOutputBits = int(longest)
	b.ReplyBytes = shareOf(b.OutputBits/8, r.replyShare)
	b.Log2Epsilon, b.Log2Information = limit.reached(published, b.OutputBits)
	b.SeedBits, err = r.family.SeedBits(keyBits, b.OutputBits)
	if err != nil {
		return nil, err
	}
	return &Plan{r, b, limit.warnings}, nil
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
		b.KeyBits, less, k, power.Format(r.log2Epsilon), int64(k)+missing, output, missing)}
}

func (r request) overTotal(b Budget, missing int64) error {
	return &BudgetError{int(min(missing, math.MaxInt)), fmt.Sprintf(
		"more output would weaken an earlier pad: its bound holds while at most %d bits of the key are given away, "+
			"%d have been, and this needs %d more", r.totalBits, b.SpentBits, b.ConfirmBits+b.OutputBits)}
}
