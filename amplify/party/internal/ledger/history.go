package ledger

import (
	"cmp"
	"slices"
)

// A Run is an extraction that is about to be made from the ledger's key.
type Run struct {
	Fingerprint string // empty if its seed is yet to be drawn
	KeyBits     int
	Block       string
	// Discards declares that the pads from other seeds were destroyed unused. A pad from this very seed stays, or
	// running one command twice would make two copies that can both send.
	//
	// It also means that an earlier run failed, and that the key may have been corrected since. That run's entry
	// then no longer applies, but tells of nearly the same key. So the run adopts its [strays].
	Discards bool
	Told     Account // by the other party
}

// A History is what a ledger means for one run.
type History struct {
	Account Account // without the run's own seed
	// TotalBits, if not 0, is the most that the Account may come to, this run included, if every pad in it is to keep
	// its ε. A pad from version 1 did not record what was asked, so it keeps the bound that it reached.
	TotalBits int
	// Tightest is the entry of the pad that sets that limit. It is nil if only the other party has that pad.
	Tightest *Entry
	// ClaimedBits are the charge [Claimed].
	ClaimedBits int
	// Adopted is the part of the Account that only the run's own adoption adds.
	Adopted Account
	// Uncounted are the entries of other keys that may be of the same block, and that the Account lacks.
	Uncounted []Entry
	// IsPartial says that the Account rests on an entry from before version 3, which recorded less.
	IsPartial bool
	// LacksPad says that the other party has made a pad that the Account lacks, and that nobody has discarded.
	LacksPad bool
}

// History returns all that the ledger and the other party know to be given away before a run.
func (l *Ledger) History(run Run) History {
	entries := l.during(run)
	own := nameOf(run.Fingerprint)
	h := History{Account: Account{}, Adopted: Account{}}
	h.Account.merge(run.Told)
	for i, e := range entries {
		if e.applies {
			h.Account.merge(e.Charges())
		}
		if e.applies && e.Adopts {
			h.Account.merge(strays(entries[:i], e.KeyBits, ""))
		}
	}
	if run.Discards {
		for name, c := range strays(entries, run.KeyBits, run.Block) {
			if c.Published > h.Account[name].Published {
				h.Adopted[name] = c
			}
		}
	}
	h.Account.merge(h.Adopted)
	h.ClaimedBits = h.Account[Claimed].Published
	isCounted := h.Account[own].Pad > 0
	for _, name := range []string{own, Claimed} {
		delete(h.Account, name)
		delete(h.Adopted, name)
	}
	if !isCounted { // another copy of a pad gives nothing more away
		h.findTightest(entries)
	}

	for _, e := range entries {
		charge, isCharged := h.Account[nameOf(e.Fingerprint)]
		h.IsPartial = h.IsPartial || isCharged && e.Version < usualVersion
		h.LacksPad = h.LacksPad || isCharged && e.applies && !e.Discarded && charge.Pad == 0
	}
	for _, e := range candidates(entries, run.Block) {
		if _, ok := h.Account[nameOf(e.Fingerprint)]; !ok {
			h.Uncounted = append(h.Uncounted, e)
		}
	}
	return h
}

func (h *History) findTightest(entries []Entry) {
	totalOf := func(c Charge) int { return cmp.Or(c.Total, h.Account.Bits()) }
	for _, c := range h.Account {
		if c.Pad > 0 {
			h.TotalBits = min(totalOf(c), cmp.Or(h.TotalBits, totalOf(c)))
		}
	}
	setsIt := func(e Entry) bool { return e.isInUse() && totalOf(h.Account[nameOf(e.Fingerprint)]) == h.TotalBits }
	if i := slices.IndexFunc(entries, setsIt); i >= 0 {
		h.Tightest = &entries[i]
	}
}

// during returns the entries as they are once a run has made its pad, but without its own.
func (l *Ledger) during(run Run) []Entry {
	entries := slices.Clone(l.entries)
	for i := range entries {
		if e := &entries[i]; e.applies && run.Discards {
			e.Discarded = e.Discarded || e.Fingerprint != run.Fingerprint
			e.Earlier = e.Earlier.WithoutPads()
		}
	}
	return entries
}

// candidates returns the entries of other keys that may be this one with errors. No tag can tell those from
// unrelated keys, so only a block's name rules any out: those with other names, and those from before its first run.
func candidates(entries []Entry, block string) (found []Entry) {
	if block != "" {
		first := slices.IndexFunc(entries, func(e Entry) bool { return e.applies })
		entries = entries[max(0, first):]
	}
	for _, e := range entries {
		if !e.applies && e.mayBeOf(block) {
			found = append(found, e)
		}
	}
	return found
}

// strays returns what was published of the candidates that have the key's length.
func strays(entries []Entry, keyBits int, block string) Account {
	a := Account{}
	for _, e := range candidates(entries, block) {
		if e.KeyBits == keyBits {
			a.merge(e.Charges().WithoutPads())
		}
	}
	return a
}

// HasPad reports whether a pad from this key that is still in use meets a condition.
func (l *Ledger) HasPad(condition func(Entry) bool) bool {
	return l.Has(func(e Entry) bool { return e.isInUse() && condition(e) })
}

// Has reports whether any entry meets a condition, whatever its key.
func (l *Ledger) Has(condition func(Entry) bool) bool {
	return slices.ContainsFunc(l.entries, condition)
}
