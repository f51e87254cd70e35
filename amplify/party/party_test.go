package party_test

import (
	"bytes"
	"context"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"io"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/amplify/party"
	"github.com/privamp/privamp/internal/reference"
	"github.com/privamp/privamp/internal/senders"
	"github.com/privamp/privamp/otp"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func random(seed byte, n int) []byte {
	b := make([]byte, n)
	rand.NewChaCha8([32]byte{seed}).Read(b)
	return b
}

func write(name string, data []byte) { must(0, os.WriteFile(name, data, 0o600)) }
func read(name string) []byte        { return must(os.ReadFile(name)) }

// start changes to a new folder that holds one key under each name.
func start(t *testing.T, key []byte, names ...string) {
	senders.Forget()
	t.Chdir(t.TempDir())
	for _, name := range names {
		write(name, key)
	}
}

// newJob names the pad after the key, and shares the seed file.
func newJob(key string) party.Job {
	return party.Job{Key: key, Entropy: amplify.Leak(200), Pad: key + ".pad", Seed: "seed"}
}

// folder returns the files, without what a ledger has of runs that made no pad.
func folder() map[string]string {
	files := map[string]string{}
	for _, e := range must(os.ReadDir(".")) {
		text := string(read(e.Name()))
		if strings.HasPrefix(text, "amplify ledger") {
			text = strings.Join(padEntry.FindAllString(text, -1), "\n")
		}
		if text != "" {
			files[e.Name()] = text
		}
	}
	return files
}

var padEntry = regexp.MustCompile(`.* output [1-9].*`)

// refused checks an error's kind and words, and that the call has made no file and spent no pad.
func refused(t *testing.T, kind error, words string, call func() (party.Result, error)) {
	t.Helper()
	before := folder()
	_, err := call()
	if !errors.Is(err, kind) || !strings.Contains(err.Error(), words) {
		t.Errorf("got %v, want %v with %q", err, kind, words)
	}
	if !maps.Equal(folder(), before) {
		t.Errorf("the folder has changed after: %v", err)
	}
}

func first(t *testing.T, job party.Job) func() (party.Result, error) {
	return func() (party.Result, error) { return party.First(t.Context(), job) }
}

func second(t *testing.T, job party.Job, trust party.Trust, more ...party.Trust) func() (party.Result, error) {
	return func() (party.Result, error) { return party.Second(t.Context(), job, trust, more...) }
}

func warns(r party.Result, words string) bool {
	return slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.Contains(w, words) })
}

// The first party has raw bytes in a file, and the second the same key as text, from each kind of source.
func TestBothGetTheDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for i := range 24 {
		key := random(byte(i), 100+rng.IntN(1<<(4+rng.IntN(15))))
		family := []amplify.Family{amplify.ModifiedToeplitz, amplify.Toeplitz, amplify.Circulant, amplify.Field}[i%4]
		text := []byte([]string{base64.StdEncoding.EncodeToString(key), hex.EncodeToString(key)}[rng.IntN(2)])
		start(t, key, "alice")
		alice, bob := newJob("alice"), newJob("bob")
		alice.Family, alice.Armor = &family, i%5 < 2
		switch i % 3 {
		case 0:
			write("bob", text)
		case 1:
			bob.Key, bob.KeyData = "", text
		case 2:
			r, w, err := os.Pipe()
			must(0, err)
			defer r.Close()
			go func() {
				w.Write(text)
				w.Close()
			}()
			bob.Key, bob.KeyFile = "", r
		}

		a := must(party.First(t.Context(), alice))
		b := must(party.Second(t.Context(), bob, party.Fingerprint(a.Fingerprint)))
		seed := must(io.ReadAll(must(amplify.ParseSeed(read("seed"))).Raw()))
		outBits := (8*len(key) - 200 - 64 - 126) &^ 7
		if !reference.Agrees(family.String(), 8*len(key), outBits, key, seed, read(alice.Pad)) {
			t.Errorf("%d bytes in %v: the first pad is wrong", len(key), family)
		}
		if !bytes.Equal(read(alice.Pad), read(bob.Pad)) || a.Budget != b.Budget || b.KeyForm.Format == keyfile.Raw {
			t.Errorf("%d bytes in %v: the second party got %+v", len(key), family, b)
		}
		if warns(b, "no ledger") != (bob.Key == "") || len(a.Warnings) > 0 {
			t.Errorf("the warnings are %q and %q", a.Warnings, b.Warnings)
		}
	}
}

func TestAKeyIsSpentOnce(t *testing.T) {
	key := random(1, 250)
	for name, source := range map[string]func(*party.Job){
		"path":      func(*party.Job) {},
		"open file": func(j *party.Job) { j.Key, j.KeyFile = "", must(os.Open("key")) },
		"memory":    func(j *party.Job) { j.Key, j.KeyData, j.Ledger = "", key, "ledger" },
	} {
		t.Run(name, func(t *testing.T) {
			start(t, key, "key")
			job := newJob("key")
			source(&job)
			defer job.KeyFile.Close()

			var group sync.WaitGroup
			for _, name := range []string{"a", "b", "c", "d"} {
				own := job
				own.Pad, own.Seed = name+".pad", name+".seed"
				group.Go(func() { party.First(t.Context(), own) })
			}
			group.Wait()
			if pads := must(fs.Glob(os.DirFS("."), "*.pad")); len(pads) != 1 {
				t.Errorf("one key gave %v", pads)
			}
			refused(t, amplify.ErrNotEnoughEntropy, "destroyed unused, Job.DiscardEarlier.", first(t, job))
			job.KeyOptions.LSBFirst = true
			refused(t, amplify.ErrNotEnoughEntropy, "1672 given away earlier", first(t, job))

			job.DiscardEarlier = true
			job.PlanOptions = []amplify.PlanOption{amplify.SpentBits(100)}
			if spent := must(party.First(t.Context(), job)).Budget.SpentBits; spent != 100+64 {
				t.Errorf("%d bits are spent, for the caller's 100 and one tag", spent)
			}
		})
	}
}

func TestTrust(t *testing.T) {
	start(t, random(1, 250), "alice", "bob")
	must(otp.Create("tags", random(2, 200), otp.Config{Role: otp.Second}))
	fingerprint := must(party.First(t.Context(), newJob("alice"))).Fingerprint
	right, wrong := party.Fingerprint(fingerprint), party.Fingerprint(strings.Repeat("0", 32))
	bob := newJob("bob")

	refused(t, amplify.ErrInvalid, "nothing says how", second(t, bob, party.Trust{}))
	refused(t, amplify.ErrInvalid, "32 hexadecimal digits", second(t, bob, party.Fingerprint("")))
	refused(t, amplify.ErrInvalid, "32 hexadecimal digits", second(t, bob, party.Fingerprint(fingerprint[:30])))
	refused(t, amplify.ErrInvalid, "is empty", second(t, bob, party.AuthPad("")))
	refused(t, amplify.ErrFingerprint, "seed: ", second(t, bob, wrong))
	refused(t, amplify.ErrFingerprint, "seed: ", second(t, bob, party.Unauthenticated(), right, wrong))
	refused(t, otp.ErrForged, "has no tag", second(t, bob, right, party.AuthPad("tags")))
	withPad := bob
	withPad.AuthPad = "tags"
	refused(t, otp.ErrForged, "has no tag", second(t, withPad, party.Unauthenticated()))

	trusting := must(party.Second(t.Context(), bob, party.Unauthenticated()))
	bob.Pad = "copy"
	dashed := strings.ToUpper(fingerprint[:4] + "-" + fingerprint[4:])
	again := must(party.Second(t.Context(), bob, party.Fingerprint(dashed)))
	if !warns(trusting, "not authenticated") || warns(again, "not authenticated") {
		t.Errorf("the warnings are %q and %q", trusting.Warnings, again.Warnings)
	}
	if trusting.ReceiveOnly || !again.ReceiveOnly || !must(must(otp.Open("copy")).Status()).ReceiveOnly {
		t.Error("only the second copy must be unable to send")
	}
}

func TestRefusals(t *testing.T) {
	start(t, random(1, 250), "key", "taken")
	must(otp.Create("old.pad", random(2, 400), otp.Config{Role: otp.First}))
	write("prose", []byte("This is not a key, but a few words about one."))
	source := func(name string) *os.File {
		file := must(os.Open(name))
		t.Cleanup(func() { file.Close() })
		return file
	}
	for _, c := range []struct {
		kind   error
		words  string
		change func(*party.Job)
	}{
		{amplify.ErrInvalid, "and has 0", func(j *party.Job) { j.Key = "" }},
		{amplify.ErrInvalid, "and has 2", func(j *party.Job) { j.KeyData = []byte{} }},
		{amplify.ErrInvalid, "names no Pad", func(j *party.Job) { j.Pad = "" }},
		{amplify.ErrInvalid, "names no Seed", func(j *party.Job) { j.Seed = "" }},
		{amplify.ErrInvalid, "both have the name", func(j *party.Job) { j.Seed = "./" + j.Pad }},
		{amplify.ErrInvalid, "no entropy", func(j *party.Job) { j.Entropy = amplify.Entropy{} }},
		{amplify.ErrInvalid, "always beside it", func(j *party.Job) { j.Ledger = "other" }},
		{amplify.ErrInvalid, "not enough memory", func(j *party.Job) { j.MaxMemory = 1 }},
		{amplify.ErrInvalid, "the key itself", func(j *party.Job) { j.SeedSource = source("key") }},
		{otp.ErrInvalid, "use its bytes twice", func(j *party.Job) { j.SeedSource = source("old.pad") }},
		{otp.ErrInvalid, "use its bytes twice", func(j *party.Job) { j.Key = "old.pad" }},
		{otp.ErrInvalid, "use its bytes twice", func(j *party.Job) { j.Key, j.KeyFile = "", source("old.pad") }},
		{keyfile.ErrRefused, "prose: ", func(j *party.Job) { j.Key = "prose" }},
		{keyfile.ErrLength, "more than the 2000 bits", func(j *party.Job) { j.KeyBits = 2001 }},
		{keyfile.ErrLength, "negative", func(j *party.Job) { j.KeyBits = -1 }},
		{fs.ErrExist, "Job.Pad", func(j *party.Job) { j.Pad = "taken" }},
		{fs.ErrExist, "Job.Seed", func(j *party.Job) { j.Seed = "taken" }},
		{fs.ErrExist, "", func(j *party.Job) { j.Seed = j.Pad + ".state" }},
		{fs.ErrNotExist, "missing", func(j *party.Job) { j.AuthPad = "missing" }},
	} {
		job := newJob("key")
		c.change(&job)
		refused(t, c.kind, c.words, first(t, job))
	}
}

func TestRepeatedSeed(t *testing.T) {
	start(t, random(1, 250), "key")
	job := newJob("key")
	job.SeedSource = bytes.NewReader(random(2, 300))
	job.PlanOptions = []amplify.PlanOption{amplify.OutBits(400)}
	must(party.First(t.Context(), job))

	job.Pad, job.Seed = "2.pad", "2.seed"
	job.SeedSource = bytes.NewReader(random(2, 300))
	job.PlanOptions = []amplify.PlanOption{amplify.OutBits(408)}
	refused(t, party.ErrSeedRepeated, "Job.SeedSource", first(t, job))
}

func TestKeyThatChangesMeanwhile(t *testing.T) {
	start(t, random(1, 250), "key")
	job := newJob("key")
	job.Progress = func(step string, done float64) {
		if step == "Hashing" && done > 0.3 {
			write("key", random(2, 251))
		}
	}
	if _, err := party.First(t.Context(), job); !errors.Is(err, keyfile.ErrChanged) || len(folder()) != 1 {
		t.Errorf("got %v, and %d files", err, len(folder()))
	}
}

func TestAKeyGivenAsAPathIsNotQuoted(t *testing.T) {
	start(t, nil)
	for _, size := range []int{32, 250} {
		key := random(1, size)
		for _, text := range []string{hex.EncodeToString(key), base64.StdEncoding.EncodeToString(key)} {
			_, err := party.First(t.Context(), party.Job{Key: text, Entropy: amplify.Leak(0), Pad: "pad", Seed: "seed"})
			if !errors.Is(err, fs.ErrNotExist) || strings.Contains(err.Error(), text[:8]) {
				t.Errorf("got %v", err)
			}
		}
	}
	const path = "some/longer/folders/than/usual/key"
	refused(t, fs.ErrNotExist, path, first(t, newJob(path)))
}

func TestCancellingStopsAStalledPipe(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("its pipes have no deadlines")
	}
	start(t, random(1, 250), "key")
	for _, stall := range []func(*party.Job, *os.File){
		func(j *party.Job, pipe *os.File) { j.Key, j.KeyFile = "", pipe },
		func(j *party.Job, pipe *os.File) { j.SeedReader = pipe },
	} {
		r, w, err := os.Pipe()
		must(0, err)
		defer r.Close()
		defer w.Close()
		job := newJob("key")
		stall(&job, r)
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
		defer cancel()
		if _, err := party.Second(ctx, job, party.Unauthenticated()); err != context.DeadlineExceeded {
			t.Errorf("got %v", err)
		}
	}
}

// The source is a pool of random bytes from which the key's file was cut, and starts far inside that file.
func TestASeedSourceThatHoldsTheKeyInAnotherOrder(t *testing.T) {
	const keyBytes, sourceStart = 3 << 19, 5<<18 + 3
	pool := random(7, sourceStart+keyBytes+100)
	start(t, pool[:keyBytes], "key")
	for _, o := range []keyfile.Options{
		{}, {LSBFirst: true}, {SampleWidth: 16}, {SampleWidth: 32}, {SampleWidth: 32, LSBFirst: true},
	} {
		job := newJob("key")
		job.KeyOptions, job.SeedSource = o, bytes.NewReader(pool[sourceStart:])
		job.PlanOptions = []amplify.PlanOption{amplify.OutBits(8)}
		refused(t, amplify.ErrInvalid, "holds bytes of the key", first(t, job))
	}
}
