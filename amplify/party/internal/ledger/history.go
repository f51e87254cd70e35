package ledger

import "slices"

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
	// Tightest is the entry that limits a new pad most, or nil. An entry from version 1 does not say what was
	// asked for, so it keeps the bound that it reached, and allows no more.
	Tightest *Entry
	// Adopted is the part of the Account that only the run's own adoption adds.
	Adopted Account
	// Uncounted are the entries of other keys that may be of the same block, and that the Account lacks.
	Uncounted []Entry
	// IsPartial says that the Account rests on an entry from before version 3, which recorded less.
	IsPartial bool
}

// History returns all that the ledger and the other party know to be given away before a run.
func (l *Ledger) History(run Run) History {
	entries := l.during(run)
	own := nameOf(run.Fingerprint)
	h := History{Account: Account{}, Adopted: Account{}}
	h.Account.merge(run.Told)
	for i, e := range entries {
		if e.applies {
			h.Account.merge(e.charges())
		}
		if e.applies && e.Adopts {
			h.Account.merge(strays(entries[:i], e.KeyBits, e.Block))
		}
	}
	if run.Discards {
		for name, c := range strays(entries, run.KeyBits, run.Block) {
			if name != own && c.Published > h.Account[name].Published {
				h.Adopted[name] = c
			}
		}
	}
	h.Account.merge(h.Adopted)
	delete(h.Account, own)

	for _, e := range entries {
		_, isCounted := h.Account[nameOf(e.Fingerprint)]
		h.IsPartial = h.IsPartial || isCounted && e.Version < version
		if !isCounted && !e.applies && e.mayBeOf(run.Block) {
			h.Uncounted = append(h.Uncounted, e)
		}
	}
	h.Tightest = tightest(entries, run.Fingerprint, h.Account.Bits())
	return h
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

// strays returns what was published of the other keys that may be this one with errors. No tag can tell those from
// unrelated keys, so they are all of its length, but for those that are known to be of another block.
func strays(entries []Entry, keyBits int, block string) Account {
	a := Account{}
	for _, e := range entries {
		if !e.applies && e.KeyBits == keyBits && e.mayBeOf(block) {
			a.merge(e.charges().WithoutPads())
		}
	}
	return a
}

func tightest(entries []Entry, fingerprint string, spentBits int) (found *Entry) {
	for _, e := range entries {
		if !e.isInUse() {
			continue
		}
		if e.Fingerprint == fingerprint {
			return nil // another copy of a pad that is counted gives nothing more away
		}
		if e.TotalBits == 0 {
			e.TotalBits = spentBits
		}
		if found == nil || e.TotalBits < found.TotalBits {
			found = &e
		}
	}
	return found
}

// HasPad reports whether a pad from this key that is still in use meets a condition.
func (l *Ledger) HasPad(condition func(Entry) bool) bool {
	return l.Has(func(e Entry) bool { return e.isInUse() && condition(e) })
}

// Has reports whether any entry meets a condition, whatever its key.
func (l *Ledger) Has(condition func(Entry) bool) bool {
	return slices.ContainsFunc(l.entries, condition)
}
