package party_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"sync"
	"testing"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/amplify/party"
	"github.com/privamp/privamp/internal/reference"
	"github.com/privamp/privamp/internal/senders"
	"github.com/privamp/privamp/otp"
)

func extract(t *testing.T, job party.Job) (pad, seedFile []byte, result party.Result) {
	pad, seedFile, result, err := party.Extract(t.Context(), job)
	if err != nil {
		t.Fatal(err)
	}
	return pad, seedFile, result
}

func TestInMemoryGivesTheDefinitionAndNoFile(t *testing.T) {
	start(t, nil)
	for i, size := range []int{60, 250, 70_001} {
		key := random(byte(i), size)
		job := party.Job{KeyData: key, Entropy: amplify.Leak(200), Armor: i == 1}
		pad, seedFile, made := extract(t, job)
		seed := must(io.ReadAll(must(amplify.ParseSeed(seedFile)).Raw()))
		if !reference.Agrees("modified-toeplitz", 8*size, (8*size-390)&^7, key, seed, pad) {
			t.Errorf("%d bytes: the pad is wrong", size)
		}
		job.SeedData = seedFile
		again, result, err := party.Derive(t.Context(), job, party.Fingerprint(made.Fingerprint))
		if err != nil || !bytes.Equal(again, pad) || len(result.Cautions)+len(made.Cautions) > 0 {
			t.Errorf("%d bytes: %v, %v", size, result.Cautions, err)
		}
	}
	if files := must(os.ReadDir(".")); len(files) > 0 {
		t.Errorf("there are files: %v", files)
	}
}

func TestAnEarlierPadVouchesInMemory(t *testing.T) {
	start(t, nil)
	must(otp.Create("alice", random(2, 200), otp.Config{Role: otp.First}))
	must(otp.Create("bob", random(2, 200), otp.Config{Role: otp.Second}))
	job := party.Job{KeyData: random(1, 250), Entropy: amplify.Leak(200), AuthPad: "alice"}
	pad, seedFile, _ := extract(t, job)
	job.AuthPad = ""
	_, untagged, _ := extract(t, job)

	for _, c := range []struct {
		seedFile []byte
		want     error
	}{{untagged, otp.ErrForged}, {seedFile, nil}, {seedFile, otp.ErrReplay}} {
		job.SeedData = c.seedFile
		got, _, err := party.Derive(t.Context(), job, party.AuthPad("bob"))
		if !errors.Is(err, c.want) || bytes.Equal(got, pad) != (err == nil) {
			t.Errorf("got %v, want %v", err, c.want)
		}
	}
}

func TestAFailureLeavesNothingInTheBuffers(t *testing.T) {
	start(t, nil)
	job := party.Job{KeyData: random(1, 250), Entropy: amplify.Leak(200), Ledger: "ledger"}
	job.PadBuffer, job.SeedBuffer = make([]byte, 200), make([]byte, 800)
	if _, _, _, err := party.Extract(t.Context(), job); !errors.Is(err, amplify.ErrInvalid) {
		t.Errorf("a short buffer gives %v", err)
	}
	job.PadBuffer, job.SeedSource = make([]byte, 201), bytes.NewReader(random(2, 300))
	if pad, _, _ := extract(t, job); !bytes.Equal(pad, job.PadBuffer) {
		t.Error("the pad is not in its buffer")
	}

	// This is found only once the pad has been computed.
	clear(job.PadBuffer)
	job.KeyData, job.SeedSource = random(3, 250), bytes.NewReader(random(2, 300))
	_, _, _, err := party.Extract(t.Context(), job)
	if !errors.Is(err, party.ErrSeedRepeated) || slices.Max(job.PadBuffer) != 0 {
		t.Errorf("got %v, and the buffer has %x", err, job.PadBuffer)
	}
}

func TestOneProcessSavesOneSender(t *testing.T) {
	key := random(1, 250)
	start(t, key, "bob", "copy")
	pad, seedFile, made := extract(t, party.Job{KeyData: key, Entropy: amplify.Leak(200)})
	seed := must(amplify.ParseSeed(seedFile))
	alice := must(party.Save("alice.pad", pad, seed, otp.Config{Role: otp.First}))
	if _, err := party.Save("again.pad", pad, nil, otp.Config{Role: otp.First}); !errors.Is(err, amplify.ErrInvalid) {
		t.Errorf("a second copy gives %v", err)
	}

	for _, name := range []string{"bob", "copy"} {
		job := newJob(name)
		job.SeedData = seedFile
		result := must(party.Second(t.Context(), job, party.Fingerprint(made.Fingerprint)))
		status := must(must(otp.Open(job.Pad)).Status())
		if isCopy := name == "copy"; result.ReceiveOnly != isCopy || status.ReceiveOnly != isCopy {
			t.Errorf("%s: %+v", name, status)
		}
		if status.ID != must(alice.Status()).ID {
			t.Errorf("%s has another pad", name)
		}
	}
}

func TestASavedPadIsNeitherKeyNorSourceInMemory(t *testing.T) {
	start(t, nil)
	pad := random(1, 4000)
	asKey := party.Job{KeyData: pad, Entropy: amplify.Leak(0)}
	reversed := party.Job{KeyData: pad, Entropy: amplify.Leak(0), KeyOptions: keyfile.Options{LSBFirst: true}}
	asSource := party.Job{KeyData: random(2, 1000), Entropy: amplify.Leak(0)}
	check := func(when string, want error) {
		asSource.SeedSource = bytes.NewReader(pad)
		for _, job := range []party.Job{asKey, reversed, asSource} {
			_, seedFile, _, err := party.Extract(t.Context(), job)
			if !errors.Is(err, want) || err != nil && seedFile != nil {
				t.Errorf("%s: got %v, want %v", when, err, want)
			}
		}
	}
	remove := func() { must(0, errors.Join(os.Remove("pad"), os.Remove("pad.state"))) }
	for _, isReceiveOnly := range []bool{true, false} {
		must(otp.Create("pad", pad, otp.Config{Role: otp.First, ReceiveOnly: isReceiveOnly}))
		check("saved", amplify.ErrInvalid)
		remove()
	}
	check("deleted unused", nil)
	must(must(otp.Create("pad", pad, otp.Config{Role: otp.First})).Tag(t.Context(), bytes.NewReader(nil)))
	remove()
	check("deleted after use", amplify.ErrInvalid)
}

func TestTheResultSaysWhetherThePadCanSend(t *testing.T) {
	key := random(1, 250)
	start(t, nil)
	_, seedFile, made := extract(t, party.Job{KeyData: key, Entropy: amplify.Leak(200)})
	for round := range 20 {
		senders.Forget()
		var group sync.WaitGroup
		for i := range 3 {
			group.Go(func() {
				job := party.Job{KeyData: key, Entropy: amplify.Leak(200), SeedData: seedFile, ReceiveOnly: round == 0}
				job.Pad = fmt.Sprint(round, "-", i)
				result := must(party.Second(t.Context(), job, party.Fingerprint(made.Fingerprint)))
				status := must(must(otp.Open(job.Pad)).Status())
				if result.ReceiveOnly != status.ReceiveOnly || job.ReceiveOnly && !status.ReceiveOnly {
					t.Errorf("receive-only in the job: %v; in the result: %v; on disk: %v",
						job.ReceiveOnly, result.ReceiveOnly, status.ReceiveOnly)
				}
			})
		}
		group.Wait()
	}
}

func TestWhatALedgerSaidIsRememberedWithoutIt(t *testing.T) {
	key := random(1, 250)
	start(t, key, "bob")
	_, seedFile, made := extract(t, party.Job{KeyData: key, Entropy: amplify.Leak(200)})
	isReceiveOnly := func(job party.Job) bool {
		job.Entropy, job.SeedData = amplify.Leak(200), seedFile
		return must(party.Second(t.Context(), job, party.Fingerprint(made.Fingerprint))).ReceiveOnly
	}
	first := isReceiveOnly(party.Job{Key: "bob", Pad: "1"})
	senders.Forget()
	second, third := isReceiveOnly(party.Job{Key: "bob", Pad: "2"}), isReceiveOnly(party.Job{KeyData: key, Pad: "3"})
	if first || !second || !third {
		t.Errorf("the copies only receive: %v, %v and %v", first, second, third)
	}
}
