package ledger

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/privamp/privamp/amplify"
)

// Each seed gives away its tag and its pad, once for both parties. Destroying a pad takes back no tag.
// The lengths are distinct powers of two, so that a total shows which of them it counts.
func TestSpentAddsUpEverySeed(t *testing.T) {
	keyPath := filepath.Join(t.TempDir(), "key")
	if err := os.WriteFile(keyPath, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	open := func() *Ledger {
		l, err := Beside(keyPath, func(Entry) (bool, error) { return true, nil })
		if err != nil {
			t.Fatal(err)
		}
		return l
	}
	for _, step := range []struct {
		seed, role       string
		tagBits, padBits int
		discardsEarlier  bool
		want             int
	}{
		{"aaaaaaaaaaaaaaaa", "first", 8, 256, false, 8 + 256},
		{"aaaaaaaaaaaaaaaa", "second", 8, 256, false, 8 + 256},
		{"bbbbbbbbbbbbbbbb", "first", 16, 512, false, 8 + 256 + 16 + 512},
		{"cccccccccccccccc", "first", 32, 1024, true, 8 + 16 + 32 + 1024},
		{"dddddddddddddddd", "first", 64, 2048, false, 8 + 16 + 32 + 1024 + 64 + 2048},
	} {
		l := open()
		err := l.Add(Run{Fingerprint: step.seed, Discards: step.discardsEarlier}, Entry{
			Fingerprint: step.seed, Role: step.role, KeyBits: 8000, OutputBits: step.padBits,
			Reading: Reading{Format: "raw"}, Confirmation: amplify.Confirmation{Bits: step.tagBits},
		})
		l.Close()
		if err != nil {
			t.Fatal(err)
		}

		l = open()
		all := l.History(Run{}).Account.Bits()
		others := l.History(Run{Fingerprint: step.seed}).Account.Bits()
		l.Close()
		if all != step.want || others != step.want-step.tagBits-step.padBits {
			t.Errorf("after %+v, %d bits are spent, %d of them by other seeds", step, all, others)
		}
	}
}
