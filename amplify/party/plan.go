package party

import (
	"cmp"
	"slices"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/party/internal/ledger"
	"github.com/privamp/privamp/internal/diag"
)

// A planner makes this party's plan.
type planner func(amplify.Entropy, ...amplify.PlanOption) (*amplify.Plan, error)

// makePlan heeds all that has been given away, other than by the seed with this fingerprint. The new pad
// must meet its own ε given the earlier ones, and they must meet theirs given the new one.
func (s *step) makePlan(plan planner, fingerprint string) (err error) {
	s.pending = ledger.Run{
		Fingerprint: fingerprint, KeyBits: s.key.bits, Block: s.Block, Discards: s.DiscardEarlier, Told: s.known,
	}
	s.history = s.ledger.History(s.pending)
	account := s.history.Account
	if s.statedCorrectionBits == 0 {
		account.Raise(ledger.Correction, ledger.Charge{Published: s.history.ClaimedBits})
	}
	opts := append(slices.Clone(s.PlanOptions), amplify.CorrectionBits(account[ledger.Correction].Published))
	if s.Family != nil {
		opts = append(opts, amplify.UseFamily(*s.Family))
	}

	// The options may state spent bits of their own, which only a plan reveals.
	alone, err := plan(s.Entropy, opts...)
	if err != nil {
		return s.adviseOnHistory(err)
	}
	stated := ledger.Account{ledger.Stated: {Published: alone.Budget().SpentBits}}
	s.earlier = account.With(stated).String()
	correctionBits := alone.Budget().CorrectionBits
	stated[ledger.Correction] = ledger.Charge{Published: correctionBits}
	s.history.Account = account.With(stated)

	// A plan takes error correction from the entropy, and the rest from what that leaves.
	opts = append(opts, amplify.SpentBits(s.history.Account.Bits()-correctionBits))
	if s.history.TotalBits > 0 {
		opts = append(opts, amplify.TotalBits(s.history.TotalBits-correctionBits))
	}
	s.plan, err = plan(s.Entropy, opts...)
	if err != nil {
		return s.adviseOnHistory(err)
	}
	s.known = s.known.With(stated)
	s.warnOfHistory()
	return cmp.Or(s.checkWeakSeed(), s.checkDiscarded())
}

// statedCorrection returns what the entropy says that error correction disclosed, even if it allows no pad at the ε
// that is asked. A figure that leaves nothing at any ε is taken for a slip.
func (s *step) statedCorrection() int {
	for _, epsilon := range []float64{0x1p-64, 0.25} {
		p, err := amplify.NewPlan(s.key.bits, s.Entropy, amplify.Epsilon(epsilon), amplify.ConfirmBits(0))
		if err == nil {
			return p.Budget().CorrectionBits
		}
	}
	return 0
}

// checkWeakSeed refuses one that may depend on the seed of an earlier pad whose bound does not allow for that.
func (s *step) checkWeakSeed() error {
	isOutsideLemma := func(e ledger.Entry) bool { return !slices.Contains(amplify.Families(), e.Family) }
	if s.plan.Budget().SeedLeakBits == 0 || s.DiscardEarlier || !s.ledger.HasPad(isOutsideLemma) {
		return nil
	}
	err := diag.Invalid("a pad from this key was made by trevisan, whose bound does not hold beside a weak seed")
	return diag.Advise(err, "Use a new key, or a source of seeds that needs no %s.", diag.SeedLeak)
}

// totalBits returns what the key's account may come to before the new pad passes its ε.
func (s *step) totalBits() int {
	b := s.plan.Budget()
	return s.history.Account.Bits() + b.ConfirmBits + b.SyndromeBits + b.SeedLeakBits + b.MaxOutputBits
}
