package compat

import (
	"bytes"
	"errors"
	"io"
	"os"
	"testing"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/party/internal/ledger"
	"github.com/privamp/privamp/field/universal"
	"github.com/privamp/privamp/internal/armor"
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
	unarmored := func(name, kind string) []byte {
		return must(io.ReadAll(must(armor.NewReader(bytes.NewReader(file(name)), kind))))
	}
	plan := must(amplify.NewPlan(2000, amplify.Leak(200)))
	first, second := must(otp.Open("first.pad")), must(otp.Open("second.pad"))

	one := must(amplify.ParseSeed(file("one.seed")))
	if pad := must(plan.Derive(ctx, file("one.key"), one)); !bytes.Equal(pad[150:], file("first.pad")[150:]) || one.Header().ReplyBytes != 50 {
		t.Error("one.seed gives another pad")
	}
	two := must(amplify.ParseSeed(unarmored("two.seed", armor.Seed)))
	if body, tag := two.AuthTag(); second.Verify(ctx, body, tag, nil) != nil || !bytes.Equal(must(plan.Derive(ctx, file("two.key"), two)), file("two.want")) {
		t.Error("two.seed does not verify, or gives another pad")
	}

	var text bytes.Buffer
	must(second.Decrypt(ctx, &text, bytes.NewReader(file("binary.otp"))))
	must(second.Decrypt(ctx, &text, bytes.NewReader(unarmored("armored.otp", armor.Message))))
	if _, err := second.Decrypt(ctx, &text, bytes.NewReader(file("read.otp"))); !errors.Is(err, otp.ErrReplay) || text.String() != "binaryarmored" {
		t.Errorf("the messages are %q, and the one that was read gives %v", &text, err)
	}
	if status := must(first.Status()); status.SentBytes != 4*otp.Overhead+17 || status.Role != otp.First {
		t.Errorf("%+v", status)
	}

	l := must(ledger.Open(ctx, "one.key", func(e ledger.Entry) (bool, error) {
		return e.Confirmation.Matches(ctx, bytes.NewReader(file("one.key")), e.KeyBits)
	}))
	defer l.Close()
	if l.Spent("") != 1608+64 || l.Spent(one.Fingerprint()) != 0 {
		t.Errorf("the ledger has %d bits spent", l.Spent(""))
	}

	must(must(vectors.Read(bytes.NewReader(file("cases.rsp")))).Check(ctx, 0))
	var dot universal.Dot
	if must(0, dot.UnmarshalBinary(file("dot.hash"))); must(dot.Hash([]byte("frozen"))) != 1691050534980424340 {
		t.Error("the saved hash function changed")
	}
}
