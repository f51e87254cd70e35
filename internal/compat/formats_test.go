package compat

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/party"
	"github.com/privamp/privamp/field/universal"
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
	folder, ctx := t.TempDir(), t.Context()
	must(0, os.CopyFS(folder, os.DirFS("testdata/v1")))
	t.Chdir(folder)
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
