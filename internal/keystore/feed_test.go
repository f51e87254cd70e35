package keystore

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"slices"
	"sync"
	"testing"

	"golang.org/x/crypto/blake2b"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
)

var ctx = context.Background()

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func random(seed byte, n int) []byte {
	b := make([]byte, n)
	rand.NewChaCha8([32]byte{seed}).Read(b)
	return b
}

// newFeed makes a store without keys.
func newFeed(t testing.TB, role uint8) *Feed {
	d := must(NewDraft(ctx, t.TempDir()))
	must(0, d.Fill(ctx, bitstring.Section(random(1, 201)), role, 0.5))
	must(0, d.Publish())
	f := must(d.Close().Feed(ctx))
	t.Cleanup(func() { f.Close() })
	return f
}

func (f *Feed) apply(change func(Change)) {
	must(0, f.Change(ctx, func(c Change) error {
		change(c)
		return nil
	}))
}

func (f *Feed) stage(data []byte) {
	lengths := Split(int64(len(data)), [2]int64{}, 0.5)
	must(0, f.Write(ctx, data, lengths))
	f.apply(func(c Change) { c.Stage(lengths) })
}

func TestNewKeysGoFromPendingToReleased(t *testing.T) {
	alice, bob := newFeed(t, 1), newFeed(t, 2)
	discarded, kept := random(2, 640), random(3, 64)
	alice.stage(discarded)
	must(0, alice.Change(ctx, Change.Discard))
	if file := must(os.ReadFile(alice.path("keys-first-00000000"))); bytes.Contains(file, discarded[304:320]) {
		t.Error("what is discarded is not zeroed")
	}
	bob.stage(kept)
	alice.stage(kept)
	for _, step := range []func(Change){Change.Release, Change.Confirm, Change.Release} {
		if _, err := alice.Take(ctx, 32, 1); !errors.Is(err, diag.ErrExhausted) {
			t.Fatalf("a key that is not released gives %v", err)
		}
		alice.apply(step)
	}
	key := must(alice.Take(ctx, 32, 1))[0]
	if _, err := bob.Claim(ctx, []string{key.ID}); !errors.Is(err, diag.ErrPadState) {
		t.Errorf("a key that is not confirmed gives %v", err)
	}
	bob.apply(Change.Confirm)
	if claimed := must(bob.Claim(ctx, []string{key.ID}))[0]; !bytes.Equal(claimed.Bytes, kept[:32]) {
		t.Error("the claimed key is not the one that was added")
	}
}

func TestKeysAreAddedWhileOthersServe(t *testing.T) {
	const blocks, keyBytes = 40, 9008 // keys lie across blocks, and across files
	alice, bob := newFeed(t, 1), newFeed(t, 2)
	var half []byte
	for i := range blocks {
		half = append(half, random(byte(i), 64_000)...)
	}
	var wg sync.WaitGroup
	defer wg.Wait()
	wg.Go(func() {
		for block := range slices.Chunk(half, 64_000) {
			for _, f := range []*Feed{bob, alice} {
				f.stage(slices.Concat(block, random(99, 64_000)))
				f.apply(Change.Confirm)
			}
			alice.apply(Change.Release)
		}
	})
	taker, claimer := must(Open(alice.folder)), must(Open(bob.folder))
	for rest := half; len(rest) >= keyBytes; {
		taken, err := taker.Take(ctx, keyBytes, 1)
		if errors.Is(err, diag.ErrExhausted) {
			continue
		}
		claimed := must(claimer.Claim(ctx, []string{must(taken, err)[0].ID}))
		if !bytes.Equal(taken[0].Bytes, rest[:keyBytes]) || !bytes.Equal(claimed[0].Bytes, rest[:keyBytes]) {
			t.Fatalf("the key at %d is wrong", len(half)-len(rest))
		}
		rest = rest[keyBytes:]
	}
}

func TestMasksServeOnce(t *testing.T) {
	alice, bob := newFeed(t, 1), newFeed(t, 2)
	for want := range int64(5) {
		var index int64
		var mask []byte
		must(0, alice.Change(ctx, func(c Change) (err error) {
			index, mask, err = c.TakeMask()
			return err
		}))
		if index != want || !bytes.Equal(mask, random(1, 201)[32+16*want:][:16]) {
			t.Fatalf("mask %d is wrong", want)
		}
		bob.apply(func(c Change) {
			if !bytes.Equal(must(c.PeerMask(index)), mask) {
				t.Errorf("the peer's mask %d differs", index)
			}
			if index%2 == 0 {
				c.SeeMask(index)
			}
		})
	}
	bob.apply(func(c Change) {
		for index := int64(-1); index < 7; index++ {
			if must(c.PeerMask(index)) != nil {
				t.Errorf("mask %d can still be had", index)
			}
		}
	})
	err := alice.Change(ctx, func(c Change) error {
		_, _, err := c.TakeMask()
		return err
	})
	if !errors.Is(err, diag.ErrExhausted) {
		t.Errorf("a sixth mask gives %v", err)
	}
}

func TestFailuresAddUp(t *testing.T) {
	f := newFeed(t, 1)
	f.apply(func(c Change) {
		for range 1 << 20 {
			c.AddFailure(-64)
			c.AddFailure(-2000)
		}
	})
	if got := must(f.Status()).Log2Failure; got < -44 || got > -43.999 {
		t.Errorf("the total is 2^%v", got)
	}
}

// A state that opens must be one that the rest can rely on, so the fuzzer's files get a true checksum.
func FuzzState(f *testing.F) {
	good := newState([16]byte{1}, 2, 0.5, Split(10_000, [2]int64{127, 127}, 0.5)).marshal()
	f.Add(good[:len(good)-32])
	f.Fuzz(func(t *testing.T, body []byte) {
		checksum := blake2b.Sum256(body)
		s, err := parseState(slices.Concat(body, checksum[:]))
		if err != nil {
			return
		}
		if _, err := parseState(s.marshal()); err != nil || s.status().TakeBytes < 0 {
			t.Fatalf("%+v is written as a state that gives %v", s.fields, err)
		}
	})
}

// A link's output has a word of zeros once in 2^50 long blocks, and that must not stop the lane.
func TestAZeroWordIsKey(t *testing.T) {
	f, data := newFeed(t, 1), random(2, 128)
	clear(data[8:24])
	f.stage(data)
	f.apply(Change.Confirm)
	f.apply(Change.Release)
	if keys, err := f.Take(ctx, 33, 1); err != nil || !bytes.Equal(keys[0].Bytes, data[:33]) {
		t.Error(err)
	}
}
