package otp_test

import (
	"errors"
	"os"
	"testing"

	"github.com/privamp/privamp/otp"
)

func TestASecondCopyCannotSendHoweverTheFirstWasNamed(t *testing.T) {
	changes := map[string]func() error{
		"the link is removed":        func() error { return os.Remove("link") },
		"the link is turned":         func() error { return errors.Join(os.Remove("link"), os.Symlink("x", "link")) },
		"the working folder changes": func() error { return os.Chdir("elsewhere") },
	}
	for _, first := range []string{"a.pad", "link/../a.pad", "link/a.pad"} {
		for changeName, change := range changes {
			for wayName, create := range ways {
				pad, config := newMachine(t), otp.Config{Role: otp.First}
				must(0, errors.Join(os.MkdirAll("x/y", 0o700), os.Mkdir("elsewhere", 0o700), os.Symlink("x/y", "link")))
				must(0, errors.Join(create(first, pad, config), change(), create("b.pad", pad, config)))
				if !isReceiveOnly("b.pad") {
					t.Errorf("%s of %s, and %s: a second copy can send", wayName, first, changeName)
				}
			}
		}
	}
}
