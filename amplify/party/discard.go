package party

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/privamp/privamp/amplify/party/internal/ledger"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/otp"
)

// checkDiscarded looks for a pad that disproves Job.DiscardEarlier, beside the key and beside the new pad.
func (s *step) checkDiscarded() error {
	if !s.DiscardEarlier {
		return nil
	}
	for _, path := range padsIn(filepath.Dir(s.key.path), filepath.Dir(s.Pad)) {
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
			return diag.Advise(diag.Invalid("%s is an earlier pad from this key, and has been used", path),
				"Use a new key, or leave out %s.", diag.DiscardEarlier)
		default:
			s.warn(diag.EarlierPad, "%s is an earlier pad from this key, and must never be used: delete it.", path)
		}
	}
	return nil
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
