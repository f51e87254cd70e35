package party_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/amplify/party"
	"github.com/privamp/privamp/internal/compat"
)

func numbered(i int, opts ...amplify.PlanOption) party.Job {
	job := newJob("key")
	job.Pad, job.Seed, job.PlanOptions = fmt.Sprint(i, ".pad"), fmt.Sprint(i, ".seed"), opts
	return job
}

// After any sequence of runs, the leftover hash lemma for all outputs together meets the ε of each run,
// under that run's own leak. And no run is refused that would have kept it so.
func TestNoRunWeakensAnEarlierPad(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	const n = 4000
	made := 0
	for trial := range 25 {
		start(t, random(byte(trial), n/8), "key")
		given, most := 0, n
		for i := range 5 {
			leak, log2Epsilon, outBits := rng.IntN(1500), -1-1-rng.IntN(400), 8+8*rng.IntN(120)
			job := numbered(i, amplify.Log2Epsilon(float64(log2Epsilon)), amplify.OutBits(outBits))
			job.Entropy = amplify.Leak(leak)
			ownMost := n - leak + 2*log2Epsilon + 2 // from ½·2^((m-k)/2) ≤ ε
			fits := given+64+outBits <= min(most, ownMost)

			_, err := party.First(t.Context(), job)
			if fits && err != nil || !fits && !errors.Is(err, amplify.ErrNotEnoughEntropy) {
				t.Fatalf("%d bits after %d, of at most %d and %d: %v", outBits, given, most, ownMost, err)
			}
			if fits {
				given, most, made = given+64+outBits, min(most, ownMost), made+1
			}
		}
	}
	if made < 50 || made > 110 {
		t.Errorf("%d of 125 runs fit, so one outcome is hardly tested", made)
	}
}

func TestALooserRunGetsOnlyWhatIsSpare(t *testing.T) {
	start(t, random(1, 250), "key", "bob")
	must(party.First(t.Context(), numbered(1, amplify.Log2Epsilon(-256), amplify.OutBits(400))))
	if bits := must(party.First(t.Context(), numbered(2))).Budget.OutputBits; bits != (1800-510-464-64)&^7 {
		t.Errorf("the second pad has %d bits", bits)
	}
	refused(t, amplify.ErrNotEnoughEntropy, "for a distance of 2^-256", first(t, numbered(3)))

	// The second party looks after its own earlier pad in the same way.
	bob := numbered(1, amplify.Log2Epsilon(-300))
	bob.Key, bob.Pad = "bob", "bob1.pad"
	must(party.Second(t.Context(), bob, party.Unauthenticated()))
	bob = numbered(2)
	bob.Key, bob.Pad = "bob", "bob2.pad"
	refused(t, amplify.ErrNotEnoughEntropy, "would weaken an earlier pad", second(t, bob, party.Unauthenticated()))
}

// The old ledger has a pad of 1608 bits at 2^-65. It cannot say whether a looser ε would have done.
func TestAnEntryOfVersion1KeepsItsBound(t *testing.T) {
	start(t, compat.Files(t, "one.key")[0], "key")
	write("key.used", compat.Files(t, "one.key.used")[0])
	job := numbered(1, amplify.Log2Epsilon(-10))
	refused(t, amplify.ErrNotEnoughEntropy, "keeps the bound that it reached", first(t, job))
	job.DiscardEarlier = true
	if spent := must(party.First(t.Context(), job)).Budget.SpentBits; spent != 64 {
		t.Errorf("%d bits are spent", spent)
	}
}

func TestTheTagOfACorrectedKeyCounts(t *testing.T) {
	key := random(1, 250)
	start(t, key, "bob")
	key[7] ^= 4
	write("key", key)
	must(party.First(t.Context(), numbered(1)))
	bob := numbered(1)
	bob.Key, bob.Pad = "bob", "bob.pad"
	refused(t, amplify.ErrKeysDiffer, "Job.DiscardEarlier", second(t, bob, party.Unauthenticated()))

	write("key", random(2, 251)) // of another length, which does not count
	must(party.First(t.Context(), numbered(2)))
	write("key", read("bob"))
	for i, want := range []int{64, 64 + 64 + 400, 64 + 64 + 64} {
		job := numbered(3+i, amplify.OutBits(400))
		job.DiscardEarlier = i != 1
		if spent := must(party.First(t.Context(), job)).Budget.SpentBits; spent != want {
			t.Errorf("run %d counts %d bits as spent, want %d", i, spent, want)
		}
	}
}

func TestASpentKeyIsNoSourceOfSeeds(t *testing.T) {
	start(t, random(1, 1000), "old")
	must(party.First(t.Context(), newJob("old")))
	write("key", random(2, 250))
	source := must(os.Open("old"))
	defer source.Close()
	job := numbered(1)
	job.SeedSource = source
	refused(t, amplify.ErrInvalid, "a key that pads were made from", first(t, job))
}

// Each of these files holds far less than its length, and once gave a pad.
func TestMisreadFilesGiveNoPad(t *testing.T) {
	files := map[string][]byte{}
	for _, path := range must(filepath.Glob("testdata/*")) {
		files[path] = read(path)
	}
	for path, data := range files {
		start(t, data, "key")
		job := newJob("key")
		job.Entropy = amplify.EntropyRate(0.9)
		_, err := party.First(t.Context(), job)
		if !errors.Is(err, amplify.ErrImplausibleKey) && !errors.Is(err, keyfile.ErrRefused) {
			t.Errorf("%s: got %v", path, err)
		}
	}
	if len(files) < 5 {
		t.Error("the files are missing")
	}
}

// One file read in two ways is one key, unless the two readings share no byte.
func TestPartsAndColumnsOfOneFile(t *testing.T) {
	var table []byte
	for _, b := range random(2, 2000) {
		table = fmt.Appendf(table, "%d,%d\n", b&1, b&1^1)
	}
	seek := func(offset int64) func(*party.Job) {
		return func(j *party.Job) {
			j.Key, j.KeyFile = "", must(os.Open("key"))
			t.Cleanup(func() { j.KeyFile.Close() })
			must(j.KeyFile.Seek(offset, io.SeekStart))
		}
	}
	skip := func(n int64) func(*party.Job) { return func(j *party.Job) { j.KeyOptions.SkipBytes = n } }
	column := func(name string) func(*party.Job) { return func(j *party.Job) { j.KeyOptions.Column = name } }
	for name, c := range map[string]struct {
		file      []byte
		a, b      func(*party.Job)
		wantSpent bool
	}{
		"an offset, then none":     {random(1, 600), seek(16), skip(0), true},
		"none, then an offset":     {random(1, 600), skip(0), seek(249), true},
		"two overlapping skips":    {random(1, 600), skip(300), skip(51), true},
		"the next part, by offset": {random(1, 600), skip(0), seek(250), false},
		"the part before":          {random(1, 600), skip(300), skip(50), false},
		"two columns":              {table, column("1"), column("2"), true},
	} {
		start(t, c.file, "key")
		a, b := numbered(1), numbered(2)
		a.KeyBits, b.KeyBits = 2000, 2000
		c.a(&a)
		c.b(&b)
		must(party.First(t.Context(), a))
		_, err := party.First(t.Context(), b)
		if c.wantSpent && !errors.Is(err, amplify.ErrNotEnoughEntropy) || !c.wantSpent && err != nil {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// With a weak source the confirmation's points are always new, so the ledger looks at the seed itself.
func TestAWeakSourceIsNotUsedTwice(t *testing.T) {
	for _, leaks := range [][2]int{{10, 10}, {0, 10}, {10, 0}} {
		start(t, random(1, 250), "key")
		var jobs [2]party.Job
		for i, leak := range leaks {
			jobs[i] = numbered(i, amplify.OutBits(80), amplify.SeedLeak(leak))
			jobs[i].SeedSource = bytes.NewReader(random(2, 1000))
		}
		must(party.First(t.Context(), jobs[0]))
		refused(t, party.ErrSeedRepeated, "same random bits", first(t, jobs[1]))
	}
}

func TestTheSeedsTagAddsToTheFailure(t *testing.T) {
	start(t, random(1, 2000), "key")
	must(party.First(t.Context(), numbered(1, amplify.OutBits(800), amplify.Log2Epsilon(-200))))
	job := numbered(2, amplify.OutBits(800), amplify.Log2Epsilon(-200), amplify.ConfirmBits(128))
	job.AuthPad = numbered(1).Pad
	got := math.Exp2(128 + must(party.First(t.Context(), job)).Budget.Log2Failure)
	const confirmation, tag = 1 + 126, 132 + 5 // the body of the seed file has 2100 bytes
	if got < confirmation+tag || got > confirmation+tag+0.001 {
		t.Errorf("it is %v/2^128", got)
	}
}

func TestLedgersCountTheSyndrome(t *testing.T) {
	key := random(1, 1000)
	noisy := slices.Clone(key)
	for i := 0; i < len(noisy); i += 10 {
		noisy[i] ^= 4
	}
	start(t, key, "key")
	write("noisy", noisy)
	job := numbered(1, amplify.ErrorRate(0.02), amplify.OutBits(800))
	sent := must(party.First(t.Context(), job))
	job.Key, job.Pad = "noisy", "noisy.pad"
	got := must(party.Second(t.Context(), job, party.Fingerprint(sent.Fingerprint)))
	samePad := bytes.Equal(read("noisy.pad"), read(numbered(1).Pad))
	if got.CorrectedBits != 100 || !bytes.Equal(read("noisy"), noisy) || !samePad {
		t.Fatalf("%d bits are corrected, the key has changed, or the pads differ", got.CorrectedBits)
	}

	published := sent.Budget.SyndromeBits + 64
	for i, c := range []struct {
		key     string
		discard bool
		want    int
	}{{"noisy", false, published + 800}, {"key", true, published}} {
		later := numbered(2 + i)
		later.Key, later.DiscardEarlier = c.key, c.discard
		if spent := must(party.First(t.Context(), later)).Budget.SpentBits; spent != c.want {
			t.Errorf("%+v: %d bits are spent", c, spent)
		}
	}
}

func TestNoWeakSeedFollowsAPadByTrevisan(t *testing.T) {
	start(t, random(1, 2000), "key")
	must(party.First(t.Context(), numbered(1, amplify.UseTrevisan(), amplify.OutBits(64))))
	job := numbered(2, amplify.SeedLeak(100), amplify.OutBits(64))
	job.SeedSource = bytes.NewReader(random(2, 2000))
	refused(t, amplify.ErrInvalid, "made by trevisan", first(t, job))
}

// The ledger of version 2 cannot say whether another program has corrected the key.
func TestAnOldLedgerMayLackACorrection(t *testing.T) {
	start(t, compat.Files(t, "noisy.key")[0], "key")
	write("key.used", compat.Files(t, "noisy.key.used")[0])
	job := numbered(1, amplify.ErrorRate(0.0001))
	job.DiscardEarlier = true
	if result := must(party.First(t.Context(), job)); !warns(result, "before version 3") {
		t.Errorf("the warnings are %q", result.Warnings)
	}
}

// The first party has missed a seed file, and the second party's refusal tells it what to count.
func TestARefusalGivesTheAccount(t *testing.T) {
	start(t, random(1, 250), "alice", "bob")
	job := numbered(1, amplify.OutBits(400))
	job.Key = "alice"
	must(party.First(t.Context(), job))
	for i, mustFail := range []bool{true, false} {
		job.Key, job.Pad, job.Seed = "bob", fmt.Sprint("bob", i), fmt.Sprint("seed", i)
		job.PlanOptions, job.DiscardEarlier = nil, !mustFail
		made := must(party.First(t.Context(), job))
		own := party.Job{Key: "alice", Entropy: job.Entropy, Pad: "pad", Seed: job.Seed, Earlier: made.Earlier}
		_, err := party.Second(t.Context(), own, party.Fingerprint(made.Fingerprint))
		if (err != nil) != mustFail {
			t.Fatalf("try %d: %v", i, err)
		}
		_, job.Earlier, _ = strings.Cut(strings.TrimSuffix(fmt.Sprint(err), "."), "with Job.Earlier ")
	}
}
