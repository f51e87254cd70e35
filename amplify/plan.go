package amplify

import (
	"fmt"
	"math"
	"strconv"
)

// A PlanOption changes what a plan asks for.
type PlanOption func(*request)

type request struct {
	entropy       Entropy
	family        Family
	log2Epsilon   float64
	log2Smoothing float64
	confirmBits   int
	spentBits     int
	outBits       int
	replyShare    float64
	hasReply      bool
	hasOutBits    bool
	hasConfirm    bool
}

// UseFamily picks the hash family. The default is [ModifiedToeplitz].
func UseFamily(f Family) PlanOption { return func(r *request) { r.family = f } }

// Epsilon sets the greatest distance ε of the pad from uniform, with 0 < ε < ½. The default is 2^-64.
func Epsilon(epsilon float64) PlanOption { return Log2Epsilon(log2(epsilon, below)) }

// Log2Epsilon is [Epsilon] by its logarithm, which reaches far below the range of a float64.
func Log2Epsilon(log2Epsilon float64) PlanOption {
	return func(r *request) { r.log2Epsilon = log2Epsilon }
}

// Smoothing says that the entropy is a smooth min-entropy of parameter δ. That takes up 2δ of ε.
func Smoothing(delta float64) PlanOption {
	if delta == 0 {
		return Log2Smoothing(math.Inf(-1))
	}
	return Log2Smoothing(log2(delta, above))
}

// Log2Smoothing is [Smoothing] by its logarithm.
func Log2Smoothing(log2Delta float64) PlanOption {
	return func(r *request) { r.log2Smoothing = log2Delta }
}

// ConfirmBits sets the length t of the key-confirmation tag, from 0 to 128. The default is 64. A key
// that differs passes with probability at most 2^-t + ⌈n/128⌉/2^128, and the t bits count as leaked.
// For the second party it is the shortest tag that it accepts; by default it accepts any.
func ConfirmBits(t int) PlanOption { return func(r *request) { r.confirmBits, r.hasConfirm = t, true } }

// SpentBits says how many bits earlier extractions from the same key gave away: their outputs and tags.
func SpentBits(bits int) PlanOption { return func(r *request) { r.spentBits = bits } }

// OutBits asks for an output of this length. The default is the most whole bytes that ε allows.
func OutBits(m int) PlanOption { return func(r *request) { r.outBits, r.hasOutBits = m, true } }

// ReplyShare sets a share of the pad, from 0 to 1, aside for the second party's messages. The default
// is none. It goes in the seed file, for package otp.
func ReplyShare(share float64) PlanOption {
	return func(r *request) { r.replyShare, r.hasReply = share, true }
}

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

// A Plan is a budget that has been checked. Make one with [NewPlan] or [Seed.Plan]. It never changes,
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

func newRequest(entropy Entropy, opts []PlanOption) request {
	r := request{entropy: entropy, log2Epsilon: -64, log2Smoothing: math.Inf(-1), confirmBits: 64}
	for _, set := range opts {
		set(&r)
	}
	return r
}

func (r request) check(keyBits int) error {
	switch {
	case r.entropy.minEntropy == nil:
		return errorf(ErrInvalid, "no entropy is stated; use Leak, MinEntropy or EntropyRate")
	case !(r.log2Epsilon < -1) || math.IsInf(r.log2Epsilon, -1):
		return errorf(ErrInvalid, "ε must be above 0 and below 1/2")
	case r.log2Epsilon < -MaxKeyBits:
		return errorf(ErrInvalid, "ε = %s is smaller than any key can reach", power(r.log2Epsilon))
	case !(r.log2HashEpsilon() >= -2*MaxKeyBits):
		return errorf(ErrInvalid, "the smoothing δ must be at least 0 and below ε/2, and ε is %s", power(r.log2Epsilon))
	case r.confirmBits < 0 || r.confirmBits > maxConfirmBits:
		return errorf(ErrInvalid, "the confirmation tag has %d bits, and must have from 0 to %d", r.confirmBits, maxConfirmBits)
	case r.spentBits < 0 || r.spentBits > MaxKeyBits:
		return errorf(ErrInvalid, "%d bits are spent, which must be from 0 to %d", r.spentBits, MaxKeyBits)
	case !(0 <= r.replyShare && r.replyShare <= 1):
		return errorf(ErrInvalid, "the reply share is %v, and must be from 0 to 1", r.replyShare)
	case r.hasOutBits && (r.outBits < 1 || r.outBits > MaxKeyBits):
		return errorf(ErrInvalid, "the output has %d bits, and must have from 1 to %d", r.outBits, MaxKeyBits)
	}
	return checkKeyBits(keyBits)
}

// log2HashEpsilon is what smoothing leaves of ε for the hash: ε - 2δ.
func (r request) log2HashEpsilon() float64 { return logDifference(r.log2Epsilon, 1+r.log2Smoothing) }

func (r request) plan(keyBits int) (*Plan, error) {
	if err := r.check(keyBits); err != nil {
		return nil, err
	}
	minEntropy, err := r.entropy.minEntropy(keyBits)
	if err != nil {
		return nil, err
	}
	b := Budget{
		Family: r.family, KeyBits: keyBits, LeakBits: keyBits - minEntropy, MinEntropyBits: minEntropy,
		ConfirmBits: r.confirmBits, SpentBits: r.spentBits,
	}

	// The leftover hash lemma: ε = ½·2^((m-k)/2), so m ≤ k - 2·log2(1/ε) + 2.
	k := minEntropy - r.confirmBits - r.spentBits
	longest := int64(k) - int64(math.Ceil(-2*r.log2HashEpsilon()-2))
	b.OutputBits = int(max(8, longest&^7))
	if r.hasOutBits {
		b.OutputBits = r.outBits
	}
	if missing := int64(b.OutputBits) - longest; missing > 0 {
		return nil, r.shortfall(b, k, missing)
	}
	b.MaxOutputBits, b.ReplyBytes = int(longest), shareOf(b.OutputBits/8, r.replyShare)
	if b.SeedBits, err = r.family.SeedBits(keyBits, b.OutputBits); err != nil {
		return nil, err
	}

	gap := float64(b.OutputBits - k)
	b.Log2Epsilon = min(r.log2Epsilon, logSum(gap/2-1, 1+r.log2Smoothing))
	b.Log2Information = logSum(above(gap-math.Log2(math.Ln2)), log2Continuity(1+r.log2Smoothing, b.OutputBits))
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
	if r.hasOutBits {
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
