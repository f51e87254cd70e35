package blockfile

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/amplify/party"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/frame"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func wantError(t *testing.T, err error, status int, cause string) {
	t.Helper()
	if got, _ := diag.Outcome(err); err == nil || got != status || !strings.Contains(err.Error(), cause) {
		t.Errorf("got %v with status %d, want %q with status %d", err, got, cause, status)
	}
}

func write(name string, data []byte) { must(0, os.WriteFile(name, data, 0o600)) }

func random(n int) []byte {
	b := make([]byte, n)
	rand.Read(b)
	return b
}

// opened writes the file "block" in a new working folder, and opens it.
func opened(t *testing.T, data []byte) *File {
	t.Chdir(t.TempDir())
	write("block", data)
	f := must(Open(t.Context(), "block"))
	t.Cleanup(func() { f.Close() })
	return f
}

func job(key string) party.Job {
	return party.Job{Key: key, Entropy: amplify.Leak(200), Pad: "new.pad", Seed: "new.seed"}
}

func TestNumber(t *testing.T) {
	for path, want := range map[string]int64{"run3/2026-block-017.csv": 17, "9223372036854775807": 1<<63 - 1} {
		if got, err := Number(path); got != want || err != nil {
			t.Errorf("%s: %d, %v", path, got, err)
		}
	}
	_, err := Number("run3/block.csv")
	wantError(t, err, 2, "no block number")
	_, err = Number("9223372036854775808.csv")
	wantError(t, err, 2, "is more than")
}

func TestOpenRefusesWhatIsNotABlock(t *testing.T) {
	t.Chdir(t.TempDir())
	write("key", random(250))
	must(party.First(t.Context(), job("key")))
	write("renamed", must(os.ReadFile("key.used")))
	write("state", frame.StoreState.Write(uint8(0)))
	write("link", nil)
	for path, cause := range map[string]string{
		".": "a folder", "new.pad": "is a pad", "new.seed": "a seed file", "key.used": "a ledger", "renamed": "a ledger",
		"state": "store's state", "link": "store's lock", "missing": "missing",
	} {
		_, err := Open(t.Context(), path)
		wantError(t, err, 2, cause)
	}
	if info, err := os.Stat(os.DevNull); err == nil && !info.Mode().IsRegular() {
		_, err := Open(t.Context(), os.DevNull)
		wantError(t, err, 2, "a pipe or a device")
	}
}

func TestAPartyWaitsForTheLock(t *testing.T) {
	f := opened(t, random(250))
	ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
	defer cancel()
	if _, err := party.First(ctx, job("block")); !errors.Is(err, context.DeadlineExceeded) {
		t.Fatal(err)
	}
	f.Close()
	must(party.First(t.Context(), job("block")))
	f = must(Open(t.Context(), "block"))
	defer f.Close()
	wantError(t, f.Spend(1), 4, "has a ledger")
}

func TestKey(t *testing.T) {
	f := opened(t, []byte(strings.Repeat("a5ff", 20)))
	all, allBits, _, err := f.Key(keyfile.Options{Format: keyfile.Hex}, 0)
	if err != nil || allBits != 320 || !bytes.Equal(all, bytes.Repeat([]byte{0xa5, 0xff}, 20)) {
		t.Errorf("%x, %d, %v", all, allBits, err)
	}
	part, partBits, _, err := f.Key(keyfile.Options{Format: keyfile.Hex}, 11)
	if err != nil || partBits != 11 || !bytes.Equal(part, []byte{0xa5, 0xe0}) {
		t.Errorf("%x, %d, %v", part, partBits, err)
	}
	_, _, _, err = f.Key(keyfile.Options{Format: keyfile.Hex}, 321)
	wantError(t, err, 2, "block: 321 bits")
	f.Close()
	if all[0]|part[0] != 0 {
		t.Error("Close left a key")
	}
}

func TestKeyLimitAndDoubts(t *testing.T) {
	f := opened(t, make([]byte, 1<<24+1))
	_, _, _, err := f.Key(keyfile.Options{Format: keyfile.Raw}, 0)
	wantError(t, err, 2, "limit is 134217728")
	if _, _, _, err := f.Key(keyfile.Options{Format: keyfile.Raw}, 1<<27); err != nil {
		t.Error(err)
	}
	_, _, _, err = opened(t, []byte("hello world\n")).Key(keyfile.Options{}, 0)
	wantError(t, err, 2, "block: ")

	titled := append([]byte("QKD sifted key, written by the link's controller, version 2\n"), random(4000)...)
	_, _, warnings, err := opened(t, titled).Key(keyfile.Options{}, 0)
	if err != nil || len(warnings) != 1 {
		t.Error(warnings, err)
	}
}

func TestCloseClearsDetections(t *testing.T) {
	f := opened(t, []byte("bit,basis\n1,X\n"))
	_, err := f.Detections([]float64{0.5, 0.1})
	wantError(t, err, 2, "block: line 1: it has no column intensity")
	table := must(f.Detections(nil))
	before := table.Bits[0]
	f.Close()
	if before != 1 || table.Bits[0] != 0 {
		t.Error(before, table)
	}
}

func TestSpendBarsEveryName(t *testing.T) {
	frozen := must(os.ReadFile("../../../internal/compat/testdata/v4/block-7.key.used"))
	f := opened(t, random(250))
	wantError(t, f.Spend(-1), 2, "negative")
	if f.HasLedger() {
		t.Error("a new file has a ledger")
	}
	must(0, f.Spend(7))
	if ledger := must(os.ReadFile("block.used")); !bytes.Equal(ledger, frozen) {
		t.Errorf("%s", ledger)
	}
	const cause = "a link has used this file as block 7"
	wantError(t, f.Spend(8), 4, cause)
	f.Close()

	withOther := job("block")
	withOther.Ledger = "other.used"
	inMemory := job("")
	inMemory.KeyData, inMemory.Ledger = random(250), "block.used"
	jobs := []party.Job{job("block"), withOther, inMemory}
	if os.Link("block", "alias") == nil {
		jobs = append(jobs, job("alias"))
		alias := must(Open(t.Context(), "alias"))
		if !alias.HasLedger() {
			t.Error("a hard link has no ledger")
		}
		alias.Close()
	}
	for _, j := range jobs {
		_, err := party.First(t.Context(), j)
		wantError(t, err, 4, cause)
	}
}

func TestSpendRefusesAChangedFile(t *testing.T) {
	then := time.Now().Add(-time.Hour)
	for name, change := range map[string]func(f *File) error{
		"touched": func(*File) error { return os.Chtimes("block", then, then) },
		"removed": func(*File) error { return os.Remove("block") },
		"grown": func(f *File) error {
			return errors.Join(os.Truncate("block", 300), os.Chtimes("block", then, f.info.ModTime()))
		},
		"replaced": func(*File) error {
			write("new", random(250))
			return os.Rename("new", "block")
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := opened(t, random(250))
			if err := change(f); err != nil {
				t.Skip("this system bars the change: ", err)
			}
			wantError(t, f.Spend(1), 2, "changed")
			if _, err := os.Stat("block.used"); err == nil {
				t.Error("it has a ledger")
			}
		})
	}
}

func TestSpendFailsWithoutALedger(t *testing.T) {
	t.Chdir(t.TempDir())
	name := strings.Repeat("a", 253) // which leaves no room for the suffix
	if err := os.WriteFile(name, random(250), 0o600); err != nil {
		t.Skip(err)
	}
	f := must(Open(t.Context(), name))
	defer f.Close()
	wantError(t, f.Spend(1), 1, "no ledger can be written")
}
