package cli

import (
	"errors"

	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/internal/ledger"
)

func (e *extraction) openLedger() (err error) {
	e.ledger = new(ledger.Ledger)
	if !e.key.info.Mode().IsRegular() {
		return nil
	}
	if e.ledger, err = ledger.Open(e.ctx, pathOf(e.Key), e.holds); err == nil {
		e.closeLater(e.ledger)
	}
	return err
}

// holds reports whether the key file still holds the key of an earlier extraction. Read in another
// form or bit order, the same secret gives other bits, so the earlier way of reading is tried too.
func (e *extraction) holds(earlier ledger.Entry) (bool, error) {
	matches := func(k *keyfile.Key) (bool, error) {
		if int64(earlier.KeyBits) > k.Bits {
			return false, nil
		}
		return earlier.Confirmation.Matches(e.ctx, k, earlier.KeyBits, e.options(e.showing("Checking the ledger"))...)
	}
	if ok, err := matches(e.key.Key); ok || err != nil || earlier.KeyFormat == string(e.key.Format) && earlier.BitOrder == e.BitOrder {
		return ok, err
	}
	held := e.heldBytes
	defer func() { e.heldBytes = held }()
	k, err := e.readBits(e.key.file, formFlags{earlier.KeyFormat, earlier.BitOrder}.keyOptions())
	if errors.Is(err, keyfile.ErrRefused) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	defer k.Close()
	return matches(k)
}

// blameLedger gives a shortage of entropy its way out, if earlier pads have a part in it.
func (e *extraction) blameLedger(err error, fingerprint string) error {
	if !e.ledger.Has(func(earlier ledger.Entry) bool { return earlier.Fingerprint != fingerprint }) {
		return err
	}
	return hint(err, "%s lists an earlier pad from this key. Use a new key, or if every copy of that pad was destroyed unused, --discard-earlier.", e.ledger.Path)
}

// checkLedger looks for earlier uses of this very seed.
func (e *extraction) checkLedger() error {
	fingerprint, role, c := e.seed.Fingerprint(), e.role.String(), e.seed.Header().Confirmation
	if e.ledger.Has(func(earlier ledger.Entry) bool {
		return earlier.Fingerprint != fingerprint && earlier.Confirmation.U == c.U && earlier.Confirmation.V == c.V
	}) {
		return hint(usage("this seed has the same random bits as an earlier one for %s, so the two pads would be related", e.key.name),
			"Each run needs fresh bytes from --seed-source.")
	}
	if e.ledger.Has(func(earlier ledger.Entry) bool { return earlier.Fingerprint == fingerprint && earlier.Role != role }) {
		e.warn("%s has now served both roles for this seed, which is only good for trying things out.", e.key.name)
	}
	if e.receiveOnly = e.ledger.Listed(fingerprint, role); e.receiveOnly {
		e.warn("this pad has been made before in this role, so this copy can only receive.")
	}
	return nil
}

func (e *extraction) addToLedger() error {
	h := e.seed.Header()
	err := e.ledger.Add(ledger.Entry{
		Fingerprint: e.seed.Fingerprint(), Role: e.role.String(), KeyBits: h.KeyBits, OutputBits: h.OutputBits,
		KeyFormat: string(e.key.Format), BitOrder: e.BitOrder, Confirmation: h.Confirmation,
	})
	if errors.Is(err, ledger.ErrNotKept) {
		e.warn("no ledger can be kept beside %s, so it is for you to see that the key is not used again.", e.key.name)
		return nil
	}
	return err
}
