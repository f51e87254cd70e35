package otp_test

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/armor"
	"github.com/privamp/privamp/otp"
)

func TestThingsThatAreNotPads(t *testing.T) {
	_, seed, err := must(amplify.NewPlan(80_000, amplify.Leak(200))).Extract(ctx, random(1, 10_000))
	must(0, err)
	sender, _ := newParties(t, random(2, 10_000), 0)
	files := map[string][]byte{
		"a seed file":    must(seed.MarshalBinary()),
		"a message":      must(sender.send(random(3, 5000))),
		"a spent key":    random(4, 1000),
		"short hex":      hex.AppendEncode(nil, random(5, 20)),
		"short base64":   base64.StdEncoding.AppendEncode(nil, random(6, 48)),
		"a pad, twice":   bytes.Repeat(random(7, 50_000), 2),
		"a long pattern": bytes.Repeat(random(8, 1000), 300),
	}
	for _, path := range must(filepath.Glob("testdata/*")) {
		files[path] = must(os.ReadFile(path))
	}

	for name, data := range files {
		t.Chdir(t.TempDir())
		must(0, os.WriteFile("file", data, 0o600))
		if name == "a spent key" {
			must(0, os.WriteFile("file.used", nil, 0o600))
		} else if _, err := otp.Create("new", data, otp.Config{Role: otp.First}); !errors.Is(err, otp.ErrInvalid) {
			t.Errorf("Create of %s: %v", name, err)
		}
		_, err := otp.Init(ctx, "file", otp.Config{Role: otp.First})
		if !errors.Is(err, otp.ErrInvalid) || !strings.Contains(err.Error(), "is not a pad") {
			t.Errorf("Init of %s: %v", name, err)
		}
		if states := must(filepath.Glob("*.state")); len(states) > 0 {
			t.Errorf("%s has left %v", name, states)
		}
	}
}

// Opening such a file must not suggest that it only lacks a state.
func TestOpenNamesASeedFile(t *testing.T) {
	_, seed, err := must(amplify.NewPlan(2000, amplify.Leak(200))).Extract(ctx, random(1, 250))
	must(0, err)
	t.Chdir(t.TempDir())
	must(0, os.WriteFile("secret.seed", must(seed.MarshalBinary()), 0o600))
	_, err = otp.Open("secret.seed")
	if errors.Is(err, otp.ErrState) || !strings.Contains(err.Error(), "it is a seed file") {
		t.Errorf("got %v", err)
	}
}

func TestUniformPadsPass(t *testing.T) {
	t.Chdir(t.TempDir())
	for i := range 200 {
		draft := must(otp.NewDraft("pad"))
		must(draft.Write(random(byte(i), 1+i*i*i/30)))
		if err := errors.Join(draft.Finish(otp.Config{Role: otp.First}), draft.Close()); err != nil {
			t.Fatal(err)
		}
	}
}

// Each of these is as long as an overlong pad could be, going by the seed file beside it.
func TestOwnFilesAreNotCalledOverlong(t *testing.T) {
	_, seed, err := must(amplify.NewPlan(400_000, amplify.Leak(200))).Extract(ctx, random(1, 50_000))
	must(0, err)
	binary := must(seed.MarshalBinary())
	var armored bytes.Buffer
	text := armor.NewWriter(&armored, armor.Seed)
	must(text.Write(binary))
	must(0, text.Close())
	sender, _ := newParties(t, random(2, 60_000), 0)

	for _, c := range []struct {
		name string
		data []byte
		want string
	}{
		{"secret.seed", binary, "it is a seed file"},
		{"secret.seed", armored.Bytes(), "it is a seed file"},
		{"secret.otp", must(sender.send(random(3, 55_000))), "it is a message"},
	} {
		t.Chdir(t.TempDir())
		must(0, os.WriteFile("secret.seed", binary, 0o600))
		must(0, os.WriteFile(c.name, c.data, 0o600))
		_, errOpen := otp.Open(c.name)
		_, errInit := otp.Init(ctx, c.name, otp.Config{Role: otp.First})
		for _, err := range []error{errOpen, errInit} {
			if !errors.Is(err, otp.ErrInvalid) || !strings.Contains(err.Error(), c.want) {
				t.Errorf("%s of %d bytes: %v", c.name, len(c.data), err)
			}
		}
	}
}
