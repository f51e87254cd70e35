package otp_test

import (
	"errors"
	"os"
	"testing"

	"github.com/privamp/privamp/otp"
)

func TestASecondCopyCannotSendHoweverTheFirstWasNamed(t *testing.T) {
	for i, first := range []string{"link/../a.pad", "link/a.pad"} {
		t.Chdir(t.TempDir())
		must(0, errors.Join(os.MkdirAll("x/y", 0o700), os.Symlink("x/y", "link")))
		pad, config := random(byte(231+i), 1000), otp.Config{Role: otp.First}
		must(otp.Create(first, pad, config))
		must(0, os.Remove("link"))
		second := must(otp.Create("b.pad", pad, config))
		if !must(second.Status()).ReceiveOnly {
			t.Errorf("after %s, a second copy can send", first)
		}
	}
}
