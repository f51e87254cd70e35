package party

import (
	"errors"
	"slices"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/party/internal/ledger"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/power"
	"github.com/privamp/privamp/otp"
)

// This file words what the ledger's history means for a run.

// adviseOnHistory adds the way out to the refusal of a plan, if the history is its cause.
func (s *step) adviseOnHistory(err error) error {
	h := s.history
	isTooShort := errors.Is(err, amplify.ErrNotEnoughEntropy)
	isUnderstated := 0 < s.statedCorrectionBits && s.statedCorrectionBits < h.Account[ledger.Correction].Published
	switch {
	case isUnderstated && h.Adopted[ledger.Correction].Published > 0:
		return diag.AdviseMore(err, "That figure may be another key's. "+nameBlocks, diag.Block)
	case isUnderstated && s.hasOnlyFailures():
		return diag.AdviseMore(err, "%s lists only runs that failed. If all of them were meant for another key "+
			"file, delete it.", s.ledger.Path)
	case isTooShort && len(h.Adopted) > 0:
		return diag.Advise(err, "With %s, %d bits of other keys in %s count, since any of them may be this one with "+
			"errors. "+nameBlocks, diag.DiscardEarlier, h.Adopted.Bits(), s.ledger.Path, diag.Block)
	case isTooShort && h.Tightest != nil:
		return diag.Advise(err, "%s lists an earlier pad from this key, %s. Use a new key, "+
			"or if every copy of that pad was destroyed unused, %s.",
			s.ledger.Path, describe(h.Tightest), diag.DiscardEarlier)
	}
	return err
}

const nameBlocks = "To tell keys apart, give each block its own %s, from before its key is corrected."

func (s *step) hasOnlyFailures() bool {
	return s.key.path != "" && s.Earlier == "" && !s.ledger.Has(func(e ledger.Entry) bool { return e.OutputBits > 0 })
}

func describe(e *ledger.Entry) string {
	if e.Log2Epsilon == 0 {
		return "which keeps the bound that it reached, since version 1 of the ledger did not record its ε"
	}
	return "for a distance of " + power.Format(e.Log2Epsilon)
}

// warnOfHistory names what the account may have too much of, and what it may lack.
func (s *step) warnOfHistory() {
	h, b, path := s.history, s.plan.Budget(), s.ledger.Path
	if len(h.Adopted) > 0 {
		s.warn(diag.OtherKeys, "%d bits of other keys in %s are charged to this one, since any of them may be this "+
			"key with errors. "+nameBlocks, h.Adopted.Bits(), path, diag.Block)
	}
	if h.IsPartial && b.SyndromeBits+b.CorrectionBits > 0 {
		s.warn(diag.OldLedger, "%s has entries from before version 3, which do not record what other programs' "+
			"error correction disclosed. Make sure that %s counts all of that.", path, diag.Leak)
	}
	if b.CorrectionBits < h.ClaimedBits {
		s.warn(diag.LowLeak, "the leak is %d bits, but a run that was refused said that error correction had "+
			"disclosed %d. If that was no slip, the pad is too long.", b.CorrectionBits, h.ClaimedBits)
	}
	if h.LacksPad && s.role == otp.First {
		s.warn(diag.EarlierPad, "an earlier seed file for this key made no pad here, so the other party's pad from "+
			"it is not counted. This pad is secret only if that one was destroyed unused.")
	}
	isUnsure := func(e ledger.Entry) bool {
		return !e.Identifies() && (s.Block == "" || e.Block != s.Block) && e.Fingerprint != s.pending.Fingerprint
	}
	if s.DiscardEarlier && s.ledger.HasPad(isUnsure) {
		s.warn(diag.ChangedKey, "an earlier pad in %s has too short a tag to show which key it is from, and now "+
			"counts as destroyed. If it is from another key, never use that key again.", path)
	}
	s.warnOfOtherKeys()
}

// warnOfOtherKeys is for a key that may have been corrected in a way that the ledger cannot follow.
func (s *step) warnOfOtherKeys() {
	isThisRun := func(e ledger.Entry) bool { return e.Fingerprint == s.pending.Fingerprint }
	uncounted := slices.DeleteFunc(slices.DeleteFunc(s.history.Uncounted, s.isApart), isThisRun)
	isThisLength := func(e ledger.Entry) bool { return e.KeyBits == s.key.bits }
	isOtherLength := func(e ledger.Entry) bool { return e.KeyBits != s.key.bits }
	isLonger := func(e ledger.Entry) bool { return int64(e.KeyBits) > s.key.Bits }
	isInFile := s.key.path != ""
	isEmpty := !s.ledger.Has(func(ledger.Entry) bool { return true })
	// Once blocks have names, an older key without one is not this block's.
	mayBeCorrected := s.Block == "" || !s.ledger.Has(func(e ledger.Entry) bool { return e.Block != "" })
	switch {
	case s.DiscardEarlier && slices.ContainsFunc(uncounted, isOtherLength):
		s.warn(diag.ChangedKey, "%s lists keys of other lengths, which are not charged. If this key was cut from "+
			"one of them, give both runs the same %s, or add its tag and syndrome to the leak.",
			s.ledger.Path, diag.Block)
	case s.DiscardEarlier && isInFile && isEmpty && s.role == otp.First && s.Earlier == "":
		s.warn(diag.ChangedKey, "%s has no ledger, so no earlier run is charged. If it is a corrected copy of "+
			"another key's file, destroy this pad, put that file's ledger at %s, and run this again.",
			s.key.name, s.ledger.Path)
	case mayBeCorrected && slices.ContainsFunc(uncounted, isLonger):
		s.warn(diag.ChangedKey, "%s lists a longer key, which is not charged. If this key was cut from it, destroy "+
			"this pad. If not, give each block its own %s.", s.ledger.Path, diag.Block)
	case isInFile && mayBeCorrected && slices.ContainsFunc(uncounted, isThisLength):
		s.warn(diag.ChangedKey, "%s held another key before, which is not charged. If this is that key with its "+
			"errors corrected, destroy all their pads and start again with %s and no %s. If not, give each block "+
			"its own %[3]s.", s.key.name, diag.DiscardEarlier, diag.Block)
	}
}
