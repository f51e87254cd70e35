package otp_test

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/privamp/privamp/otp"
)

// ways are the ways to make a pad.
var ways = map[string]func(path string, pad []byte, c otp.Config) error{
	"Create": func(path string, pad []byte, c otp.Config) error {
		_, err := otp.Create(path, pad, c)
		return err
	},
	"Init": func(path string, pad []byte, c otp.Config) error {
		must(0, os.WriteFile(path, pad, 0o600))
		_, err := otp.Init(ctx, path, c)
		if err != nil {
			os.Remove(path)
		}
		return err
	},
	"Draft": func(path string, pad []byte, c otp.Config) error {
		draft := must(otp.NewDraft(path))
		defer draft.Close()
		for piece := range slices.Chunk(pad, 5) {
			must(draft.Write(piece))
		}
		return errors.Join(draft.Finish(c), draft.Publish())
	},
}

// Each way to make a pad refuses the same bytes, and leaves nothing.
func TestEveryNewPadIsChecked(t *testing.T) {
	used := random(1, 300)
	clear(used[16:][:16])
	pads := map[error][]byte{otp.ErrInvalid: hex.AppendEncode(nil, random(1, 150)), otp.ErrState: used}
	for name, create := range ways {
		for kind, pad := range pads {
			t.Chdir(t.TempDir())
			err := create("pad", pad, otp.Config{Role: otp.First})
			if !errors.Is(err, kind) || len(must(os.ReadDir("."))) > 0 {
				t.Errorf("%s: got %v, want %v and no file", name, err, kind)
			}
			err = create("pad", pad, otp.Config{Role: otp.First, ReceiveOnly: true})
			if (err == nil) != (kind == otp.ErrState) {
				t.Errorf("%s, only to receive: %v", name, err)
			}
		}
	}
}

func TestDraftKeepsItsOrder(t *testing.T) {
	t.Chdir(t.TempDir())
	pad := random(1, 100)
	draft := must(otp.NewDraft("pad"))
	defer draft.Close()
	must(draft.Write(pad))
	if err := draft.Publish(); !errors.Is(err, otp.ErrInvalid) {
		t.Errorf("publishing before Finish: %v", err)
	}
	must(0, draft.Finish(otp.Config{Role: otp.Second}))
	if _, err := draft.Write(pad); !errors.Is(err, otp.ErrInvalid) {
		t.Errorf("writing after Finish: %v", err)
	}
	must(0, draft.Publish())
	if !bytes.Equal(must(os.ReadFile("pad")), pad) || must(must(otp.Open("pad")).Status()).Role != otp.Second {
		t.Error("the pad or its state is wrong")
	}
}

func TestStatusRoundTrips(t *testing.T) {
	_, second := newParties(t, random(1, 200), 50)
	for _, want := range []otp.Status{must(second.Status()), {}} {
		var got otp.Status
		if err := json.Unmarshal(must(json.Marshal(want)), &got); err != nil || got != want {
			t.Errorf("got %+v and %v, want %+v", got, err, want)
		}
	}
	var status otp.Status
	if err := json.Unmarshal([]byte(`{"role": 2}`), &status); err != nil || status.Role != otp.Second {
		t.Errorf("a role's number gives %v and %v", status.Role, err)
	}
	if err := json.Unmarshal([]byte(`{"role": "third"}`), &status); !errors.Is(err, otp.ErrInvalid) {
		t.Errorf("an unknown role gives %v", err)
	}
}

func TestARenamedPadAsksForItsState(t *testing.T) {
	alice, _ := newParties(t, random(1, 1000), 0)
	must(alice.send([]byte("at noon")))
	renamed := alice.path + "2"
	must(0, os.Rename(alice.path, renamed))
	_, errOpen := otp.Open(renamed)
	_, errInit := otp.Init(ctx, renamed, otp.Config{Role: otp.First})
	for _, err := range []error{errOpen, errInit} {
		if !errors.Is(err, otp.ErrState) || !strings.Contains(err.Error(), "its state file must follow it") {
			t.Errorf("got %v", err)
		}
	}
}
