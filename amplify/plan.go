package amplify

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"

	"github.com/privamp/privamp/amplify/internal/bound"
	"github.com/privamp/privamp/amplify/internal/family"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/power"
	"github.com/privamp/privamp/internal/share"
)

// A Plan is a budget that has been checked. Make one with [NewPlan], [NewStreamPlan] or [Seed.Plan].
// It never changes, and may be shared among goroutines.
type Plan struct {
	request  request
	budget   Budget
	limit    bound.Limit
	warnings []Warning
}

// Budget returns the plan's figures.
func (p *Plan) Budget() Budget { return p.budget }

// WantedLog2Epsilon returns the distance that was asked for. [Budget.Log2Epsilon] is the one reached.
func (p *Plan) WantedLog2Epsilon() float64 { return p.request.log2Epsilon }

// Cautions returns what a user should be told about the plan: figures that are allowed but unlikely to be meant.
func (p *Plan) Cautions() []Warning { return slices.Clone(p.warnings) }

// Warnings returns the texts of [Plan.Cautions]. The wording may change.
func (p *Plan) Warnings() []string { return diag.Texts(p.warnings, diag.InGo) }

// NewPlan works out the output that a key of keyBits bits can give. Every step is rounded toward a
// shorter output or a larger ε. If the entropy is not enough, the error is a [*BudgetError].
func NewPlan(keyBits int, entropy Entropy, opts ...PlanOption) (*Plan, error) {
	return newRequest(entropy, opts).plan(keyBits)
}

func (r request) plan(keyBits int) (*Plan, error) {
	if err := r.check(keyBits); err != nil {
		return nil, err
	}
	correction, err := r.correctionFor(keyBits)
	if err != nil {
		return nil, err
	}
	r.correction = correction
	limit, err := r.entropy.limit(r.asked(keyBits))
	if err != nil {
		return nil, err
	}
	limit, err = limit.AfterCorrection(keyBits, r.correctionBits)
	if err != nil {
		return nil, err
	}
	b := Budget{
		Family: r.family, KeyBits: keyBits, LeakBits: keyBits - limit.MinEntropy, MinEntropyBits: limit.MinEntropy,
		ConfirmBits: r.confirmBits, SpentBits: r.spentBits, SyndromeBits: correction.Bits(keyBits),
		Decoy: DecoyBounds(limit.Photons),
	}
	b.CorrectionBits = min(b.LeakBits, limit.CorrectionBits)
	paidFor := math.MaxInt
	if r.seedLeakShare != 0 {
		paidFor = r.longestForSeed(b, limit)
	}
	b.SeedLeakBits, err = r.seedLeak(family.Size{KeyBits: keyBits, OutBits: min(paidFor, keyBits)})
	if err != nil {
		return nil, err
	}

	allowed := limit.Longest(b.deducted())
	longest := min(allowed, r.totalBits-int64(b.deducted()))
	b.OutputBits = min(paidFor, r.outputFor(longest))
	if int64(b.OutputBits) > allowed {
		return nil, r.shortfall(b, limit)
	}
	if missing := int64(b.OutputBits) - longest; missing > 0 {
		return nil, r.overTotal(b, missing)
	}
	b.MaxOutputBits = int(longest)
	b.ReplyBytes = share.Down(b.OutputBits/8, r.replyShare)
	b.Log2Epsilon, b.Log2Information = limit.Reached(b.deducted(), b.OutputBits)
	b.Log2Failure = b.Log2Epsilon
	if !r.isStream {
		b.Log2Failure = min(0, bound.LogSum(b.Log2Epsilon, b.log2Unconfirmed()))
	}
	b.FieldBits, err = r.field(b)
	if err != nil {
		return nil, err
	}
	b.SeedBits, err = r.family.seedBits(b.size())
	if err != nil {
		return nil, err
	}
	ofLink := limit.Link.Warnings(keyBits, b.CorrectionBits, b.SyndromeBits > 0, r.errorRate)
	return &Plan{r, b, limit, slices.Concat(ofLink, limit.Warnings, b.warnings())}, nil
}

// minCorrectedConfirmBits is the shortest tag that may vouch for a corrected key.
const minCorrectedConfirmBits = 32

// correctionFor returns the seed file's code for the second party, and otherwise a new one or none.
func (r request) correctionFor(keyBits int) (c Correction, err error) {
	c = r.correction
	if r.hasErrorRate {
		c, err = NewCorrection(keyBits, r.errorRate)
	}
	switch {
	case err == nil && c == Correction{} && r.needsSyndrome && r.correctionBits == 0:
		return c, diag.Advise(diag.Invalid("nothing counts error correction, since there is no syndrome"),
			"Say what error correction disclosed with %s, or have the first party give %s.", diag.Leak, diag.Errors)
	case err != nil || c == Correction{}:
		return c, err
	case r.isStream:
		return c, diag.Invalid("a stream has no error correction")
	case r.confirmBits < minCorrectedConfirmBits:
		return c, diag.Invalid("correcting errors needs a confirmation tag of at least %d bits, and it has %d: "+
			"a wrongly corrected key could pass", minCorrectedConfirmBits, r.confirmBits)
	}
	return c, nil
}

// seedLeak returns the bits that the seed lacks.
//
// The proof of the leftover hash lemma bounds the mean, over uniform seeds, of a term that is never negative.
// No weak seed is more than 2^Δ times as likely as a uniform one, so the mean grows by at most that
// factor, just as if the key had Δ bits less.
func (r request) seedLeak(d family.Size) (int, error) {
	switch {
	case r.seedLeakBits == 0 && r.seedLeakShare == 0:
		return 0, nil
	case !r.family.kind().WeakSeeds:
		return 0, diag.Invalid("the bound for a weak seed does not hold for %v; use another family", r.family)
	case !share.Valid(r.seedLeakShare):
		return 0, diag.Invalid("the seed's leak is a share of %v, which must be from 0 to 1", r.seedLeakShare)
	case r.seedLeakBits < 0 || r.seedLeakBits > MaxKeyBits:
		return 0, diag.Invalid("the seed's leak is %d bits, and must be from 0 to %d", r.seedLeakBits, MaxKeyBits)
	case r.seedLeakShare == 0:
		return r.seedLeakBits, nil
	}
	seedBits, err := r.family.seedBits(d)
	return share.Up(seedBits, r.seedLeakShare), err
}

// longestForSeed returns the longest output that can pay for its own seed, or else the shortest. A share of the
// seed depends on the output, if the seed's length does.
func (r request) longestForSeed(b Budget, l bound.Limit) int {
	// The last length is left out, since modified-toeplitz has no seed at all for m = n.
	longest := sort.Search(b.KeyBits-1, func(i int) bool {
		leak, err := r.seedLeak(family.Size{KeyBits: b.KeyBits, OutBits: i + 1})
		deducted := b.deducted() + leak
		return err != nil || int64(i+1) > min(l.Longest(deducted), r.totalBits-int64(deducted))
	})
	return r.outputFor(int64(longest))
}

// outputFor returns the length of the output if at most so many bits are allowed, or else the shortest.
func (r request) outputFor(longest int64) int {
	switch {
	case r.hasOutBits:
		return r.outBits
	case r.isStream:
		return int(max(1, longest))
	}
	return int(max(8, longest&^7))
}

// field returns the length of the extractor's field. The second party keeps the seed file's, if it is enough.
func (r request) field(b Budget) (int, error) {
	fieldBits := r.family.kind().Theorem.FieldBits
	if fieldBits == nil {
		return 0, nil
	}
	needed := fieldBits(b.KeyBits, b.OutputBits, r.asked(b.KeyBits).Log2HashEpsilon())
	if r.fieldBits > 0 && r.fieldBits < needed {
		return 0, &BudgetError{text: fmt.Sprintf("the seed is for a field of %d bits, and a distance of %s needs %d",
			r.fieldBits, power.Format(r.log2Epsilon), needed)}
	}
	return max(needed, r.fieldBits), nil
}

func (r request) shortfall(b Budget, limit bound.Limit) error {
	// A longer output may need a wider margin too.
	var missing int64
	for lack := int64(1); lack > 0 && missing <= MaxKeyBits; missing += max(0, lack) {
		lack = int64(b.OutputBits) - limit.Longest(b.deducted()-int(missing))
	}

	terms := []string{fmt.Sprintf("%d leaked", b.LeakBits)}
	for _, term := range []struct {
		bits int
		name string
	}{
		{b.SyndromeBits, "for the syndrome"},
		{b.SeedLeakBits, "for the weak seed"},
		{b.SpentBits, "given away earlier"},
	} {
		if term.bits > 0 {
			terms = append(terms, fmt.Sprintf("%d %s", term.bits, term.name))
		}
	}
	less := strings.Join(terms, ", ")
	if b.ConfirmBits > 0 {
		less += fmt.Sprintf(" and %d for key confirmation", b.ConfirmBits)
	}
	output := "a one-byte pad"
	if r.hasOutBits || r.isStream {
		output = fmt.Sprintf("%d bits of output", b.OutputBits)
	}
	k := b.MinEntropyBits - b.deducted()
	text := fmt.Sprintf("%d bits, less %s, leave %d, and a distance of %s needs %d for %s: %d bits are missing",
		b.KeyBits, less, k, power.Format(r.log2Epsilon), int64(k)+missing, output, missing)
	if limit.Explain != nil {
		text = cmp.Or(limit.Explain(limit.CorrectionBits+b.SyndromeBits, missing), text)
	}
	return &BudgetError{int(min(missing, math.MaxInt)), text}
}

func (r request) overTotal(b Budget, missing int64) error {
	return &BudgetError{int(min(missing, math.MaxInt)), fmt.Sprintf(
		"more output would weaken an earlier pad: its bound holds while at most %d bits of the key are given away, "+
			"%d have been, and this needs %d more",
		r.totalBits, b.SpentBits, b.ConfirmBits+b.SyndromeBits+b.SeedLeakBits+b.OutputBits)}
}
