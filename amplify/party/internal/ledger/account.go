package ledger

import (
	"slices"

	"github.com/privamp/privamp/amplify"
)

// Discard declares that the pads from other seeds than this one were destroyed unused. A pad from this
// very seed stays, or running one command twice would make two copies that can both send.
//
// The declaration means that an earlier run failed, and the key may have been corrected since. Its entry
// then no longer applies, but its tag tells of nearly the same key. So the tags of all other keys of this
// length count from now on.
func (l *Ledger) Discard(fingerprint string, keyBits int) {
	tags := map[string]int{}
	for i, e := range l.entries {
		switch {
		case e.Fingerprint == fingerprint:
		case e.applies:
			l.entries[i].Discarded = true
		case e.KeyBits == keyBits:
			tags[e.Fingerprint] = e.publishedBits()
		}
	}
	l.strayBits = 0
	for _, bits := range tags {
		l.strayBits += bits
	}
}

// StrayBits returns the bits of the tags that [Ledger.Discard] has counted, now or for an earlier entry.
func (l *Ledger) StrayBits() int {
	bits := l.strayBits
	for _, e := range l.entries {
		if e.applies {
			bits = max(bits, e.StrayBits)
		}
	}
	return bits
}

// Spent returns the bits that seeds other than this one have given away: each tag and syndrome, and each pad
// that has not been discarded.
func (l *Ledger) Spent(fingerprint string) int {
	bySeed := map[string]int64{}
	for _, e := range l.entries {
		bits := int64(e.publishedBits())
		if !e.Discarded {
			bits += int64(e.OutputBits)
		}
		if e.applies && e.Fingerprint != fingerprint {
			bySeed[e.Fingerprint] = max(bySeed[e.Fingerprint], bits)
		}
	}
	total := int64(l.StrayBits())
	for _, bits := range bySeed {
		total += bits
	}
	return int(min(total, amplify.MaxKeyBits))
}

// Tightest returns the entry that limits a new pad most, among those whose pads are still in use. An entry
// from version 1 does not say what was asked for, so it keeps the bound that it reached, and allows no more.
// A seed that is listed already gives nothing more away, and has no limit.
func (l *Ledger) Tightest(fingerprint string) (tightest Entry, ok bool) {
	if slices.ContainsFunc(l.entries, func(e Entry) bool { return e.applies && e.Fingerprint == fingerprint }) {
		return Entry{}, false
	}
	for _, e := range l.entries {
		if !e.applies || e.Discarded {
			continue
		}
		if e.TotalBits == 0 {
			e.TotalBits = l.Spent(fingerprint)
		}
		if !ok || e.TotalBits < tightest.TotalBits {
			tightest, ok = e, true
		}
	}
	return tightest, ok
}

// Has reports whether a pad from this key that is still in use meets a condition.
func (l *Ledger) Has(condition func(Entry) bool) bool {
	return slices.ContainsFunc(l.entries, func(e Entry) bool { return e.applies && !e.Discarded && condition(e) })
}

// Listed reports whether this party has had the pad of this seed, even if that was declared destroyed.
func (l *Ledger) Listed(fingerprint, role string) bool {
	return slices.ContainsFunc(l.entries, func(e Entry) bool {
		return e.Fingerprint == fingerprint && e.Role == role
	})
}
