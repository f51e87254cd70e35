package party

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/privamp/privamp/amplify/party/internal/ledger"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/otp"
)

// checkDiscarded looks for a pad that disproves Job.DiscardEarlier: the one that vouches for this run, and any
// beside the ledger or the new pad.
func (s *step) checkDiscarded() error {
	if !s.DiscardEarlier {
		return nil
	}
	paths := padsIn(filepath.Dir(cmp.Or(s.key.path, s.Ledger)), filepath.Dir(s.Pad))
	if s.AuthPad != "" {
		paths = slices.Insert(paths, 0, s.AuthPad)
	}
	for _, path := range paths {
		pad, err := otp.Open(path)
		if err != nil {
			continue // it shows nothing
		}
		status, err := pad.Status()
		isEarlier := func(e ledger.Entry) bool {
			return status.HasLabel(e.Fingerprint) && e.Fingerprint != s.pending.Fingerprint
		}
		switch {
		case err != nil || !s.ledger.HasPad(isEarlier):
		case status.SentBytes+status.ReceivedBytes > 0:
			return errNotDiscarded(path, "has been used")
		case path == s.AuthPad:
			return errNotDiscarded(path, "vouches for this run")
		default:
			s.warn(diag.EarlierPad, "%s is an earlier pad from this key, and must never be used: delete it.", path)
		}
	}
	return nil
}

func errNotDiscarded(path, use string) error {
	err := diag.Invalid("%s is an earlier pad from this key, and %s", path, use)
	return diag.Advise(err, "Use a new key, or leave out %s.", diag.DiscardEarlier)
}

// padsIn returns the files in some folders that have a pad's state.
func padsIn(folders ...string) (paths []string) {
	for _, folder := range slices.Compact(folders) {
		entries, _ := os.ReadDir(folder) // one that cannot be listed shows nothing
		for _, entry := range entries {
			if name, ok := strings.CutSuffix(entry.Name(), ".state"); ok {
				paths = append(paths, filepath.Join(folder, name))
			}
		}
	}
	return paths
}
