package party_test

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/party"
	"github.com/privamp/privamp/internal/system/safefile"
	"github.com/privamp/privamp/otp"
)

// These histories mix steps in memory with steps on files, or go through a run that fails early.

func hasKind(result party.Result, kind string) bool {
	return slices.ContainsFunc(result.Cautions, func(w amplify.Warning) bool { return w.Kind == kind })
}

func TestASecondCopyInMemoryNeedsAPromise(t *testing.T) {
	start(t, nil)
	job := party.Job{KeyData: random(1, 250), Entropy: amplify.Leak(200)}
	pad, seedFile, _ := extract(t, job)
	job.SeedData, job.Ledger = seedFile, "ledger"
	for i, want := range []error{nil, amplify.ErrInvalid, nil} {
		job.ReceiveOnly = i == 2
		got, _, err := party.Derive(t.Context(), job, party.Unauthenticated())
		if !errors.Is(err, want) || bytes.Equal(got, pad) != (want == nil) {
			t.Errorf("run %d gives %v, want %v", i, err, want)
		}
	}
}

func TestAPadInUseIsNotDiscarded(t *testing.T) {
	start(t, random(1, 1000), "key")
	elsewhere := t.TempDir()
	job := numbered(1, amplify.OutBits(4000))
	job.Pad = filepath.Join(elsewhere, "1.pad")
	must(party.First(t.Context(), job))
	job = numbered(2)
	job.AuthPad, job.DiscardEarlier = filepath.Join(elsewhere, "1.pad"), true
	refused(t, amplify.ErrInvalid, "vouches for this run", first(t, job))

	job = party.Job{KeyData: random(2, 1000), Entropy: amplify.Leak(200), Ledger: filepath.Join(elsewhere, "ledger")}
	pad, seedFile, _ := extract(t, job)
	seed := must(amplify.ParseSeed(seedFile))
	saved := must(party.Save(filepath.Join(elsewhere, "2.pad"), pad, seed, otp.Config{Role: otp.First}))
	must(saved.Tag(t.Context(), bytes.NewReader(nil)))
	job.DiscardEarlier = true
	if _, _, _, err := party.Extract(t.Context(), job); !errors.Is(err, amplify.ErrInvalid) {
		t.Errorf("a used pad beside the ledger gives %v", err)
	}
}

func TestARunThatFindsItsPadInTheWayStillCounts(t *testing.T) {
	start(t, random(1, 12_500), "key")
	link := func(i, leak int) party.Job {
		job := numbered(i)
		job.Entropy, job.DiscardEarlier = amplify.BB84(leak, 50_000, 0.02, 1), true
		return job
	}
	must(party.First(t.Context(), link(1, 16_000)))
	if _, err := party.First(t.Context(), link(1, 40_000)); !errors.Is(err, os.ErrExist) {
		t.Fatal(err)
	}
	if b := must(party.First(t.Context(), link(2, 0))).Budget; b.CorrectionBits != 40_000 {
		t.Errorf("%d bits are charged for error correction", b.CorrectionBits)
	}

	start(t, random(1, 12_500), "key", "bob")
	sent := must(party.First(t.Context(), numbered(1, amplify.ErrorRate(0.05)))).Budget
	bob := numbered(1)
	bob.Key = "bob"
	refused(t, os.ErrExist, "1.pad", second(t, bob, party.Unauthenticated()))
	bob = numbered(2)
	bob.Key = "bob"
	if b := must(party.First(t.Context(), bob)).Budget; b.SpentBits != sent.SyndromeBits+sent.ConfirmBits {
		t.Errorf("%d bits count as spent, after a syndrome of %d", b.SpentBits, sent.SyndromeBits)
	}
}

func TestAPadThatOnlyTheOtherPartyHasIsNamed(t *testing.T) {
	start(t, random(1, 1000), "key", "bob")
	asBob := func(i int, leak int) party.Job {
		job := numbered(i)
		job.Key, job.Pad, job.Entropy = "bob", "bob"+job.Pad, amplify.Leak(leak)
		return job
	}
	must(party.First(t.Context(), numbered(1, amplify.OutBits(1000))))
	must(party.First(t.Context(), numbered(2, amplify.OutBits(5000))))
	refused(t, amplify.ErrNotEnoughEntropy, "", second(t, asBob(2, 3000), party.Unauthenticated()))
	must(party.Second(t.Context(), asBob(1, 200), party.Unauthenticated()))
	if result := must(party.First(t.Context(), asBob(3, 200))); !hasKind(result, "earlier-pad") {
		t.Errorf("the warnings are %q", result.Warnings)
	}
}

func TestALedgerBesideAKeyTakesTheLockOfThatKey(t *testing.T) {
	start(t, random(1, 250), "key")
	lock := must(safefile.OpenLocked(t.Context(), "key", os.O_RDONLY))
	defer lock.Close()
	ctx, cancel := context.WithTimeout(t.Context(), 300*time.Millisecond)
	defer cancel()
	job := party.Job{KeyData: random(1, 250), Entropy: amplify.Leak(200), Ledger: "key.used"}
	if _, _, _, err := party.Extract(ctx, job); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v while the key was locked", err)
	}
}

func TestAKeyThatMayHaveBeenCutGetsAWarning(t *testing.T) {
	start(t, nil)
	for _, blocks := range [][2]string{{"", ""}, {"a", "b"}} {
		job := party.Job{KeyData: random(1, 1000), Entropy: amplify.Leak(200), Ledger: "l" + blocks[0], Block: blocks[0]}
		extract(t, job)
		job.KeyData, job.Block = job.KeyData[:999], blocks[1]
		if _, _, result := extract(t, job); hasKind(result, "changed-key") != (job.Block == "") {
			t.Errorf("blocks %q: the warnings are %q", blocks, result.Warnings)
		}
	}
}
