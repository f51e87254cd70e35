package party

import (
	"errors"
	"slices"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/party/internal/ledger"
	"github.com/privamp/privamp/internal/errkind"
	"github.com/privamp/privamp/internal/power"
)

// A planner makes this party's plan.
type planner func(amplify.Entropy, ...amplify.PlanOption) (*amplify.Plan, error)

// makePlan heeds what the ledger lists for seeds other than the one with this fingerprint. The new pad
// must meet its own ε given the earlier ones, and they must meet theirs given the new one.
func (s *step) makePlan(plan planner, fingerprint string) error {
	opts := slices.Clone(s.PlanOptions)
	if s.Family != nil {
		opts = append(opts, amplify.UseFamily(*s.Family))
	}
	if s.DiscardEarlier {
		if err := s.checkDiscarded(fingerprint); err != nil {
			return err
		}
		s.ledger.Discard(fingerprint, s.key.bits)
	}
	// The options may state spent bits of their own, which only a plan reveals.
	alone, err := plan(s.Entropy, opts...)
	if err != nil {
		return err
	}
	listed := s.ledger.Spent(fingerprint)
	opts = append(opts, amplify.SpentBits(min(alone.Budget().SpentBits+listed, amplify.MaxKeyBits)))
	earlier, limited := s.ledger.Tightest(fingerprint)
	if limited {
		opts = append(opts, amplify.TotalBits(earlier.TotalBits))
	}

	s.plan, err = plan(s.Entropy, opts...)
	if errors.Is(err, amplify.ErrNotEnoughEntropy) && limited {
		return errkind.Advise(err, "%s lists an earlier pad from this key, %s. Use a new key, "+
			"or if every copy of that pad was destroyed unused, %s.",
			s.ledger.Path, describe(earlier), errkind.Setting("Job.DiscardEarlier"))
	}
	if err != nil {
		return err
	}
	b := s.plan.Budget()
	s.totalBits = listed + b.ConfirmBits + b.SyndromeBits + b.MaxOutputBits
	return nil
}

func describe(e ledger.Entry) string {
	if e.Log2Epsilon == 0 {
		return "which keeps the bound that it reached, since an earlier release did not record its ε"
	}
	return "for a distance of " + power.Format(e.Log2Epsilon)
}
