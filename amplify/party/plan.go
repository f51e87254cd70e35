package party

import (
	"errors"
	"slices"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/party/internal/ledger"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/power"
)

// A planner makes this party's plan.
type planner func(amplify.Entropy, ...amplify.PlanOption) (*amplify.Plan, error)

// makePlan heeds all that has been given away, other than by the seed with this fingerprint. The new pad
// must meet its own ε given the earlier ones, and they must meet theirs given the new one.
func (s *step) makePlan(plan planner, fingerprint string) error {
	s.pending = ledger.Run{
		Fingerprint: fingerprint, KeyBits: s.key.bits, Block: s.Block, Discards: s.DiscardEarlier, Told: s.known,
	}
	s.history = s.ledger.History(s.pending)
	account := s.history.Account
	opts := append(slices.Clone(s.PlanOptions), amplify.CorrectionBits(account[ledger.Correction].Published))
	if s.Family != nil {
		opts = append(opts, amplify.UseFamily(*s.Family))
	}

	// The entropy and the options may state charges of their own, which only a plan reveals.
	alone, err := plan(s.Entropy, opts...)
	if errors.Is(err, amplify.ErrInvalid) {
		if _, without := plan(s.Entropy, append(opts, amplify.CorrectionBits(0))...); without == nil {
			return s.adviseOnCorrection(err)
		}
	}
	if err != nil {
		return s.adviseOnHistory(err)
	}
	stated := ledger.Charge{Published: alone.Budget().SpentBits}
	correction := ledger.Charge{Published: alone.Budget().CorrectionBits}
	account.Raise(ledger.Stated, stated)
	s.result.Earlier = account.String()
	account.Raise(ledger.Correction, correction)
	s.known.Raise(ledger.Correction, correction)

	// A plan takes error correction from the entropy, and the rest from what that leaves.
	correctionBits := account[ledger.Correction].Published
	opts = append(opts, amplify.SpentBits(account.Bits()-correctionBits))
	if earlier := s.history.Tightest; earlier != nil {
		opts = append(opts, amplify.TotalBits(earlier.TotalBits-correctionBits))
	}
	s.plan, err = plan(s.Entropy, opts...)
	if err != nil {
		return s.adviseOnHistory(err)
	}
	s.known.Raise(ledger.Stated, stated)
	s.warnOfHistory()
	return s.checkDiscarded()
}

// totalBits returns what the key's account may come to before the new pad passes its ε.
func (s *step) totalBits() int {
	b := s.plan.Budget()
	return s.history.Account.Bits() + b.ConfirmBits + b.SyndromeBits + b.SeedLeakBits + b.MaxOutputBits
}

// adviseOnCorrection is for a leak below the recorded one, which may be that of another key.
func (s *step) adviseOnCorrection(err error) error {
	madePad := func(e ledger.Entry) bool { return e.OutputBits > 0 }
	switch {
	case s.history.Adopted[ledger.Correction].Published > 0:
		return diag.AdviseMore(err, "That figure may be another key's: to tell keys apart, give each run %s.",
			diag.Block)
	case s.key.path != "" && s.Earlier == "" && !s.ledger.Has(madePad):
		return diag.AdviseMore(err, "%s lists only runs that failed. If all of them were meant for another key "+
			"file, delete it.", s.ledger.Path)
	}
	return err
}

func (s *step) adviseOnHistory(err error) error {
	h := s.history
	switch {
	case len(h.Adopted) > 0 && errors.Is(err, amplify.ErrNotEnoughEntropy):
		return diag.Advise(err, "With %s, %d bits of other keys in %s count, since any of them may be this one with "+
			"errors. To tell keys apart, give each run %s.", diag.DiscardEarlier, h.Adopted.Bits(), s.ledger.Path,
			diag.Block)
	case errors.Is(err, amplify.ErrNotEnoughEntropy) && h.Tightest != nil:
		return diag.Advise(err, "%s lists an earlier pad from this key, %s. Use a new key, "+
			"or if every copy of that pad was destroyed unused, %s.",
			s.ledger.Path, describe(h.Tightest), diag.DiscardEarlier)
	}
	return err
}

func describe(e *ledger.Entry) string {
	if e.Log2Epsilon == 0 {
		return "which keeps the bound that it reached, since version 1 of the ledger did not record its ε"
	}
	return "for a distance of " + power.Format(e.Log2Epsilon)
}

// warnOfHistory names what the account may have too much of, and what it may lack.
func (s *step) warnOfHistory() {
	h, path := s.history, s.ledger.Path
	if len(h.Adopted) > 0 {
		s.warn(diag.OtherKeys, "%d bits of other keys in %s are charged to this one, since any of them may be this "+
			"key with errors. To tell keys apart, give each run %s.", h.Adopted.Bits(), path, diag.Block)
	}
	if b := s.plan.Budget(); h.IsPartial && b.SyndromeBits > 0 && b.CorrectionBits == 0 {
		s.warn(diag.OldLedger, "%s has entries from before version 3, which do not record what other programs' "+
			"error correction disclosed. If one has corrected this key, count that in %s.", path, diag.Leak)
	}

	uncounted := slices.DeleteFunc(h.Uncounted, s.isApart)
	has := func(condition func(ledger.Entry) bool) bool { return slices.ContainsFunc(uncounted, condition) }
	isThisRun := func(e ledger.Entry) bool { return e.Fingerprint == s.pending.Fingerprint }
	isThisLength := func(e ledger.Entry) bool { return e.KeyBits == s.key.bits && !isThisRun(e) }
	isOtherLength := func(e ledger.Entry) bool { return e.KeyBits != s.key.bits }
	switch {
	case s.DiscardEarlier && has(isOtherLength):
		s.warn(diag.ChangedKey, "%s lists keys of other lengths, which are not charged. If this key was cut from "+
			"one of them, give both runs the same %s, or add its tag and syndrome to the leak.", path, diag.Block)
	case s.key.path != "" && s.Block == "" && has(isThisLength):
		s.warn(diag.ChangedKey, "%s held another key before, which is not charged. If this is that key with its "+
			"errors corrected, destroy all their pads and start again with %s. If not, give each key its own %s.",
			s.key.name, diag.DiscardEarlier, diag.Block)
	}
}
