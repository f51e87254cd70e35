//go:build hooks

package store_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/privamp/privamp/internal/system/safefile"

	"github.com/privamp/privamp/otp"
	"github.com/privamp/privamp/otp/store"
)

// eachFault has the disk fail at each step of a run in turn. It then either stays broken, as in a crash, or recovers.
func eachFault(t *testing.T, leastSteps int, test func(t *testing.T, faulty func(run func() error))) {
	for _, crash := range []bool{true, false} {
		for failAt, reached := 1, true; reached && !t.Failed(); failAt++ {
			t.Run(fmt.Sprint("crash=", crash, "/", failAt), func(t *testing.T) {
				test(t, func(run func() error) {
					steps := 0
					safefile.Fault = func(string) error {
						if steps++; steps == failAt || crash && steps > failAt {
							return errors.New("injected")
						}
						return nil
					}
					defer func() { safefile.Fault = nil }()
					err := run()
					reached = steps >= failAt
					if (err != nil) != reached || !reached && steps < leastSteps {
						t.Fatalf("%d steps gave %v", steps, err)
					}
				})
			})
		}
	}
}

// nearlyShrunk returns stores, and keys of which the next three at either end make a file worth shrinking.
func nearlyShrunk(t *testing.T) (alice, bob *store.Store, data []byte) {
	data = random(1, 4096+1<<20)
	alice, bob = newStores(t, data, store.WithReplyShare(0))
	must(bob.Claim(ctx, idsOf(must(alice.Take(ctx, 1<<19, 11)))...))
	return alice, bob, data[4096+11<<16:]
}

func holds(s *store.Store, key []byte) bool {
	all, _ := contents(s)
	return bytes.Contains(all, key[:16]) || bytes.Contains(all, key[len(key)-16:])
}

func TestFaultsWhileTaking(t *testing.T) {
	eachFault(t, 18, func(t *testing.T, faulty func(func() error)) {
		alice, bob, rest := nearlyShrunk(t)
		var keys []store.Key
		faulty(func() (err error) {
			keys, err = alice.Take(ctx, 1<<19, 3)
			if (keys != nil) != (err == nil || errors.Is(err, store.ErrUnzeroed)) {
				t.Errorf("%d keys came with %v", len(keys), err)
			}
			return err
		})
		next := must(must(store.Open(alice.Folder())).Take(ctx, 256, 1))
		skipped := bytes.Index(rest, next[0].Bytes)
		if skipped != 3<<16 && (skipped != 0 || keys != nil) {
			t.Fatalf("after %d keys, the next is %d bytes on", len(keys), skipped)
		}
		if holds(alice, rest[:skipped+32]) {
			t.Error("spent keys are not zeroed")
		}
		keys = append(keys, next...)
		if !reflect.DeepEqual(must(bob.Claim(ctx, idsOf(keys)...)), keys) {
			t.Error("the claimed keys differ")
		}
	})
}

func TestFaultsWhileClaiming(t *testing.T) {
	eachFault(t, 18, func(t *testing.T, faulty func(func() error)) {
		alice, bob, _ := nearlyShrunk(t)
		taken := must(alice.Take(ctx, 1<<19, 5))
		asked, others := []store.Key{taken[4], taken[0], taken[2]}, []store.Key{taken[1], taken[3]}
		var keys []store.Key
		faulty(func() (err error) {
			keys, err = bob.Claim(ctx, idsOf(asked)...)
			return err
		})
		bob = must(store.Open(bob.Folder()))
		var again []store.Key
		for _, key := range asked {
			claimed, _ := bob.Claim(ctx, key.ID)
			again = append(again, claimed...)
			if holds(bob, key.Bytes) {
				t.Error("a spent key is not zeroed")
			}
		}
		if all := append(keys, again...); all != nil && !reflect.DeepEqual(all, asked) {
			t.Errorf("of three keys, %d came, and then %d", len(keys), len(again))
		}
		if !reflect.DeepEqual(must(bob.Claim(ctx, idsOf(others)...)), others) {
			t.Error("other keys are lost")
		}
	})
}

func TestFaultsWhileMaking(t *testing.T) {
	lost := 0
	eachFault(t, 30, func(t *testing.T, faulty func(func() error)) {
		pad, path := newPad(t, random(1, 5000), otp.Config{Role: otp.First})
		folder := filepath.Join(t.TempDir(), "store")
		faulty(func() error {
			_, err := store.Init(ctx, folder, pad)
			return err
		})
		made, errOpen := store.Open(folder)
		if must(otp.Open(path)); errOpen == nil && slices.Max(must(os.ReadFile(path))) != 0 {
			t.Error("a look at the spent pad does not zero it")
		}
		_, errAgain := store.Init(ctx, folder+"2", pad)
		switch {
		case errOpen == nil && errAgain == nil:
			t.Fatal("one pad gave two stores")
		case errOpen == nil:
			must(made.Take(ctx, 256, 1))
		case errAgain != nil && strings.Contains(t.Name(), "crash=false"):
			t.Errorf("the pad is lost: %v", errAgain)
		case errAgain != nil:
			lost++
		}
		if slices.Max(must(os.ReadFile(path))) != 0 {
			t.Error("the pad is not zeroed")
		}
	})
	if lost > 4 { // the steps from the pad's record to the store's
		t.Errorf("a crash at any of %d steps loses the pad", lost)
	}
}

func TestAStopThatCannotBeWrittenStillHolds(t *testing.T) {
	data := random(1, 8000)
	alice, twin := newStore(t, data, otp.First), newStore(t, data, otp.First)
	id := must(alice.Take(ctx, 256, 1))[0].ID
	safefile.Fault = func(string) error { return errors.New("injected") }
	_, err := twin.Claim(ctx, id)
	safefile.Fault = nil
	wantError(t, err, otp.ErrReused, "could not be stopped")
	_, err = twin.Take(ctx, 256, 1)
	if wantError(t, err, otp.ErrExhausted, "no new keys"); !must(twin.Status()).Stopped {
		t.Error("the stop is not recorded once the disk is back")
	}
}
