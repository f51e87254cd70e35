package otp_test

import (
	"bytes"
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/privamp/privamp/otp"
)

func TestOverlongPadIsRefusedEverywhere(t *testing.T) {
	first, second := newParties(t, random(1, 200), 100)
	message := must(second.send([]byte("at noon")))
	tag := must(second.Tag(ctx, bytes.NewReader(nil)))
	if err := os.WriteFile(first.path, random(1, 256), 0o600); err != nil {
		t.Fatal(err)
	}
	before := first.files()

	errorOf := func(_ any, err error) error { return err }
	for name, err := range map[string]error{
		"Open":            errorOf(otp.Open(first.path)),
		"Init":            errorOf(otp.Init(ctx, first.path, otp.Config{Role: otp.First})),
		"Init to receive": errorOf(otp.Init(ctx, first.path, otp.Config{Role: otp.First, ReceiveOnly: true})),
		"Status":          errorOf(first.Status()),
		"Encrypt":         errorOf(first.send(nil)),
		"Decrypt":         errorOf(first.open(message)),
		"Tag":             errorOf(first.Tag(ctx, bytes.NewReader(nil))),
		"Verify":          first.Verify(ctx, bytes.NewReader(nil), tag, nil),
	} {
		for _, words := range []string{"must not be used", "has 256 bytes", "says 200", "raw key bytes", "a new key"} {
			if !errors.Is(err, otp.ErrState) || !strings.Contains(err.Error(), words) {
				t.Errorf("%s gave %v, and should say %q", name, err, words)
				break
			}
		}
	}
	if first.files() != before {
		t.Error("the pad or its state changed")
	}
}

func TestShortPadIsNotCalledOverlong(t *testing.T) {
	first, _ := newParties(t, random(1, 200), 0)
	if err := os.Truncate(first.path, 199); err != nil {
		t.Fatal(err)
	}
	_, err := otp.Open(first.path)
	if !errors.Is(err, otp.ErrState) || strings.Contains(err.Error(), "raw key") {
		t.Errorf("got %v", err)
	}
}
