package compat

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/amplify/party"
	"github.com/privamp/privamp/field/universal"
	"github.com/privamp/privamp/internal/senders"
	"github.com/privamp/privamp/otp"
	"github.com/privamp/privamp/vectors"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func file(name string) []byte { return must(os.ReadFile(name)) }

func TestVersion1Opens(t *testing.T) {
	inCopyOf(t, "v1")
	ctx := t.Context()
	plan := must(amplify.NewPlan(2000, amplify.Leak(200)))
	first, second := must(otp.Open("first.pad")), must(otp.Open("second.pad"))

	one := must(amplify.ParseSeed(file("one.seed")))
	pad := must(plan.Derive(ctx, file("one.key"), one))
	if !bytes.Equal(pad[150:], file("first.pad")[150:]) || one.Header().ReplyBytes != 50 {
		t.Error("one.seed gives another pad")
	}
	two := must(amplify.ParseSeed(file("two.seed")))
	body, tag := two.AuthTag()
	if err := second.Verify(ctx, body, tag, nil); err != nil {
		t.Errorf("two.seed does not verify: %v", err)
	}
	if !bytes.Equal(must(plan.Derive(ctx, file("two.key"), two)), file("two.want")) {
		t.Error("two.seed gives another pad")
	}

	var text bytes.Buffer
	must(second.Decrypt(ctx, &text, bytes.NewReader(file("binary.otp"))))
	must(second.Decrypt(ctx, &text, bytes.NewReader(file("armored.otp"))))
	_, err := second.Decrypt(ctx, &text, bytes.NewReader(file("read.otp")))
	if !errors.Is(err, otp.ErrReplay) || text.String() != "binaryarmored" {
		t.Errorf("the messages are %q, and the one that was read gives %v", &text, err)
	}
	if status := must(first.Status()); status.SentBytes != 4*otp.Overhead+17 || status.Role != otp.First {
		t.Errorf("%+v", status)
	}

	// The ledger lists the pad of one.seed: 1608 bits, and its tag.
	job := party.Job{Key: "one.key", Entropy: amplify.Leak(200), Pad: "new.pad", Seed: "new.seed"}
	if _, err := party.First(ctx, job); !strings.Contains(fmt.Sprint(err), "1672 given away earlier") {
		t.Errorf("the key is spent, and a new extraction gives %v", err)
	}
	job.Seed = "one.seed"
	if again := must(party.Second(ctx, job, party.Fingerprint(one.Fingerprint()))); again.Budget.SpentBits != 0 {
		t.Errorf("the same seed counts %d bits as spent", again.Budget.SpentBits)
	}

	must(must(vectors.Read(bytes.NewReader(file("cases.rsp")))).Check(ctx, 0))
	var dot universal.Dot
	must(0, dot.UnmarshalBinary(file("dot.hash")))
	if must(dot.Hash([]byte("frozen"))) != 1691050534980424340 {
		t.Error("the saved hash function changed")
	}
}

// inCopyOf moves the test into a copy of the stored files of one version.
func inCopyOf(t *testing.T, version string) {
	senders.Forget()
	folder := t.TempDir()
	must(0, os.CopyFS(folder, os.DirFS("testdata/"+version)))
	t.Chdir(folder)
}

// opened returns the plaintexts of message files, joined.
func opened(t *testing.T, pad *otp.Pad, names ...string) string {
	t.Helper()
	var text bytes.Buffer
	for _, name := range names {
		if _, err := pad.Decrypt(t.Context(), &text, bytes.NewReader(file(name))); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
	return text.String()
}

func versionOf(data []byte) uint16 { return binary.BigEndian.Uint16(data[16:]) }

func TestNewPadFromAVersion1SeedOpensOldMessages(t *testing.T) {
	inCopyOf(t, "v1")
	ctx, seed := t.Context(), must(amplify.ParseSeed(file("one.seed")))
	pad := must(must(seed.Plan(amplify.Leak(200))).Derive(ctx, file("one.key"), seed))
	config := otp.Config{Role: otp.Second, ReplyBytes: 50, Label: seed.Fingerprint()}

	must(otp.Create("created.pad", pad, config))
	must(otp.Create("asked.pad", pad, config, otp.WithStrict(seed.Strict())))
	must(0, os.WriteFile("adopted.pad", pad, 0o600))
	must(otp.Init(ctx, "adopted.pad", config))
	must(0, os.Remove("one.key.used")) // it lists this pad already
	job := party.Job{Key: "one.key", Entropy: amplify.Leak(200), Pad: "derived.pad", Seed: "one.seed"}
	must(party.Second(ctx, job, party.Fingerprint(seed.Fingerprint())))

	for _, name := range []string{"created.pad", "asked.pad", "adopted.pad", "derived.pad"} {
		text := opened(t, must(otp.Open(name)), "armored.otp", "read.otp", "binary.otp")
		if text != "armoredreadbinary" || versionOf(file(name+".state")) != 1 {
			t.Errorf("%s gives %q, and its state has version %d", name, text, versionOf(file(name+".state")))
		}
	}
}

// The stored state has spent up to byte 97. All that is written keeps version 1.
func TestVersion1StateSkipsToABlock(t *testing.T) {
	inCopyOf(t, "v1")
	first, want := must(otp.Open("first.pad")), file("first.pad")
	var message bytes.Buffer
	h := must(first.Encrypt(t.Context(), &message, strings.NewReader("next")))
	clear(want[97:144])
	if h.Offset != 112 || must(first.Status()).SentBytes != 144-16 || !bytes.Equal(file("first.pad"), want) {
		t.Errorf("the message is at %d, or the skipped bytes are not counted and zeroed", h.Offset)
	}
	if versionOf(message.Bytes()) != 1 || versionOf(file("first.pad.state")) != 1 {
		t.Error("the message or the state has a new version")
	}
	must(0, os.WriteFile("next.otp", message.Bytes(), 0o600))
	if text := opened(t, must(otp.Open("second.pad")), "next.otp", "armored.otp"); text != "nextarmored" {
		t.Errorf("the messages are %q", text)
	}
}

func TestVersion2Opens(t *testing.T) {
	inCopyOf(t, "v2")
	ctx, seed := t.Context(), must(amplify.ParseSeed(file("one.seed")))
	pad := must(must(seed.Plan(amplify.Leak(200))).Derive(ctx, file("one.key"), seed))
	if !seed.Strict() || !bytes.Equal(pad[80:], file("first.pad")[80:]) {
		t.Error("one.seed is not strict, or gives another pad")
	}

	first, second := must(otp.Open("first.pad")), must(otp.Open("second.pad"))
	if text := opened(t, second, "binary.otp") + opened(t, first, "reply.otp"); text != "binaryreply" {
		t.Errorf("the messages are %q", text)
	}
	if _, err := second.Decrypt(ctx, io.Discard, bytes.NewReader(file("read.otp"))); !errors.Is(err, otp.ErrReplay) {
		t.Errorf("the message that was read gives %v", err)
	}
	if !must(first.Strict()) || !must(second.Strict()) || must(second.Status()).ReceivedBytes != 64 {
		t.Errorf("a pad is not strict, or the second has %+v", must(second.Status()))
	}
}

// The ledger lists a pad of 256 bits at a distance of 2^-256, from a column of samples behind a header.
func TestVersion2LedgerOpens(t *testing.T) {
	inCopyOf(t, "v2")
	job := party.Job{Key: "table.key", Entropy: amplify.Leak(200), Pad: "new.pad", Seed: "new.seed"}
	job.KeyOptions = keyfile.Options{SkipBytes: 4, Column: "2", SampleWidth: 8, LSBFirst: true} // another reading
	b := must(party.First(t.Context(), job)).Budget
	if b.SpentBits != 256+64 || b.OutputBits != (2000-200-b.SpentBits-64-2*256+2)/8*8 {
		t.Errorf("%d bits are spent, and the new pad has %d", b.SpentBits, b.OutputBits)
	}
}

func TestVersion3SeedOpens(t *testing.T) {
	inCopyOf(t, "v3")
	seed := must(amplify.ParseSeed(file("trevisan.seed")))
	pad := must(must(seed.Plan(amplify.Leak(200), amplify.Epsilon(0.01))).Derive(t.Context(), file("one.key"), seed))
	if versionOf(file("trevisan.seed")) != 3 || !seed.Strict() || !bytes.Equal(pad, file("trevisan.want")) {
		t.Error("trevisan.seed gives another pad")
	}
}

// The ledger is the second party's, and knows its uncorrected key.
func TestVersion3SyndromeOpens(t *testing.T) {
	inCopyOf(t, "v3")
	seed := must(amplify.ParseSeed(file("syndrome.seed")))
	pad := must(must(seed.Plan(amplify.Leak(200))).Derive(t.Context(), file("noisy.key"), seed))
	if !bytes.Equal(pad, file("syndrome.want")) {
		t.Error("syndrome.seed gives another pad")
	}
	job := party.Job{Key: "noisy.key", Entropy: amplify.Leak(200), Pad: "new.pad", Seed: "new.seed"}
	job.DiscardEarlier = true
	if spent := must(party.First(t.Context(), job)).Budget.SpentBits; spent != 592+64 {
		t.Errorf("%d bits are spent", spent)
	}
}

// The ledger is the second party's, of 4000 bits under the name "block 1". It has a failed run, and a pad of 400
// bits from a weak seed. That run was told of another seed that it never saw, and of error correction.
func TestVersion3LedgerOpens(t *testing.T) {
	inCopyOf(t, "v3")
	must(0, os.WriteFile("block.key", file("block.key")[1:], 0o600)) // so that only its name shows the block
	job := party.Job{Key: "block.key", Block: "block 1", Entropy: amplify.Leak(200), Pad: "new.pad", Seed: "new.seed"}
	b := must(party.First(t.Context(), job)).Budget
	if b.SpentBits != 3*64+400+30 || b.CorrectionBits != 500 || b.OutputBits != (3992-200-500-622-64-126)/8*8 {
		t.Errorf("%+v", b)
	}
}

func TestVersion4LedgerOfALinkRefusesItsFile(t *testing.T) {
	inCopyOf(t, "v4")
	job := party.Job{Key: "block-7.key", Entropy: amplify.Leak(200), Pad: "new.pad", Seed: "new.seed"}
	_, err := party.First(t.Context(), job)
	if !errors.Is(err, amplify.ErrNotEnoughEntropy) || !strings.Contains(err.Error(), "this file as block 7") {
		t.Error(err)
	}
}

// The ledger has a pad of 400 bits from the low 6 bits of 500 signed samples in steps of 2, and knows them in any form.
func TestVersion4LedgerOpens(t *testing.T) {
	inCopyOf(t, "v4")
	job := party.Job{Key: "samples.key", Entropy: amplify.Leak(200), Pad: "new.pad", Seed: "new.seed"}
	if spent := must(party.First(t.Context(), job)).Budget.SpentBits; spent != 400+64 {
		t.Errorf("%d bits are spent", spent)
	}
}
