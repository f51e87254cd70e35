//go:build hooks

package otp_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/privamp/privamp/internal/system/safefile"
	"github.com/privamp/privamp/otp"
)

// A disk fails at one step, and then either stays broken, as in a crash, or recovers.
type disk struct {
	bytes.Buffer
	durable []byte
}

func (d *disk) Write(b []byte) (int, error) {
	if err := safefile.Fault("write"); err != nil {
		return 0, err
	}
	return d.Buffer.Write(b)
}

func (d *disk) Sync() error {
	err := safefile.Fault("sync")
	if err == nil {
		d.durable = d.Bytes()
	}
	return err
}

func eachFault(t *testing.T, test func(t *testing.T, faulty func(run func(out *disk) error) *disk)) {
	for _, crash := range []bool{true, false} {
		for failAt, reached := 1, true; reached && !t.Failed(); failAt++ {
			t.Run(fmt.Sprint("crash=", crash, "/", failAt), func(t *testing.T) {
				test(t, func(run func(*disk) error) *disk {
					steps, out := 0, new(disk)
					safefile.Fault = func(string) error {
						steps++
						if steps == failAt || crash && steps > failAt {
							return errors.New("injected")
						}
						return nil
					}
					defer func() { safefile.Fault = nil }()
					err := run(out)
					reached = steps >= failAt
					if (err != nil) != reached || !reached && steps < 12 {
						t.Fatalf("%d steps gave %v", steps, err)
					}
					return out
				})
			})
		}
	}
}

func TestFaultsWhileSending(t *testing.T) {
	eachFault(t, func(t *testing.T, faulty func(func(*disk) error) *disk) {
		alice, bob := newParties(t, random(1, 400), 0)
		text := []byte("the first message")
		out := faulty(func(out *disk) error {
			_, err := alice.Encrypt(ctx, out, pipe(text))
			return err
		})
		next := must(alice.send([]byte("next")))
		offset := must(otp.ReadHeader(pipe(next))).Offset
		if out.Len() > 0 && offset != 16+int64(spentBy(len(text))) {
			t.Fatal("pad that has left the party is used again")
		}
		if slices.Max(must(os.ReadFile(alice.path))[16:offset+32]) != 0 {
			t.Fatal("spent pad is not zeroed")
		}
		bob.opens(t, next, []byte("next"))
		if out.durable != nil {
			bob.opens(t, out.durable, text)
		}
	})
}

func TestFaultsWhileReceiving(t *testing.T) {
	eachFault(t, func(t *testing.T, faulty func(func(*disk) error) *disk) {
		alice, bob := newParties(t, random(1, 400), 0)
		text := []byte("the first message")
		message := must(alice.send(text))
		out := faulty(func(out *disk) error {
			_, err := bob.Decrypt(ctx, out, pipe(message))
			return err
		})
		again, err := bob.open(message)
		delivered := bytes.Equal(out.durable, text) && errors.Is(err, otp.ErrReplay)
		if !bytes.Equal(again, text) && !delivered {
			t.Fatalf("the message is lost: %v", err)
		}
		bob.opens(t, must(alice.send(nil)), nil)
		if !bytes.Equal(must(os.ReadFile(bob.path)), must(os.ReadFile(alice.path))) {
			t.Fatal("spent pad is not zeroed")
		}
	})
}

func TestReuseIsReportedEvenIfTheDiskFails(t *testing.T) {
	alice, _ := newParties(t, random(1, 100), 0)
	twin, _ := newParties(t, random(1, 100), 0)
	message := must(alice.send(noon))
	safefile.Fault = func(string) error { return errors.New("injected") }
	defer func() { safefile.Fault = nil }()
	_, err := twin.open(message)
	if !errors.Is(err, otp.ErrReused) || !strings.Contains(err.Error(), "could not be stopped") {
		t.Errorf("got %v", err)
	}
}
