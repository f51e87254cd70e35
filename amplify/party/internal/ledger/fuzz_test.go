package ledger

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"testing"

	"golang.org/x/crypto/blake2b"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/compat"
)

// FuzzLedger leaves the checksum out and then adds a true one, so that the fuzzer reaches the fields.
func FuzzLedger(f *testing.F) {
	for _, file := range compat.Files(f, "*.used") {
		f.Add(file[:bytes.LastIndex(file, []byte("checksum"))])
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		entries, err := parse("ledger", fmt.Appendf(slices.Clone(body), "checksum %x\n", blake2b.Sum256(body)))
		isOfLink := errors.Is(err, amplify.ErrNotEnoughEntropy)
		if err != nil && !isOfLink && !errors.Is(err, ErrDamaged) && !errors.Is(err, amplify.ErrInvalid) {
			t.Fatal(err)
		}
		for i := range entries {
			entries[i].applies = true
		}
		if (&Ledger{entries: entries}).History(Run{Discards: true}).Account.Bits() < 0 {
			t.Fatal("the ledger gives bits back")
		}
	})
}
