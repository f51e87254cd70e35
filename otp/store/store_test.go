package store_test

import (
	"bytes"
	"context"
	crand "crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/privamp/privamp/internal/senders"
	"github.com/privamp/privamp/otp"
	"github.com/privamp/privamp/otp/store"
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

// newPad plays a machine of its own.
func newPad(t testing.TB, data []byte, c otp.Config) (*otp.Pad, string) {
	senders.Forget()
	path := filepath.Join(t.TempDir(), "secret.pad")
	return must(otp.Create(path, data, c)), path
}

func newStore(t testing.TB, data []byte, role otp.Role, opts ...store.Option) *store.Store {
	pad, _ := newPad(t, data, otp.Config{Role: role})
	return must(store.Init(ctx, filepath.Join(t.TempDir(), "store"), pad, opts...))
}

func newStores(t testing.TB, data []byte, opts ...store.Option) (alice, bob *store.Store) {
	return newStore(t, data, otp.First, opts...), newStore(t, data, otp.Second, opts...)
}

func idsOf(keys []store.Key) (ids []string) {
	for _, key := range keys {
		ids = append(ids, key.ID)
	}
	return ids
}

func available(s *store.Store) int64 { return must(s.Status()).AvailableBits }

// contents returns all the bytes of a store's files, and their number.
func contents(s *store.Store) (all []byte, files int) {
	for _, entry := range must(os.ReadDir(s.Folder())) {
		all = append(all, must(os.ReadFile(filepath.Join(s.Folder(), entry.Name())))...)
		files++
	}
	return all, files
}

func wantError(t *testing.T, err, kind error, words string) {
	t.Helper()
	if !errors.Is(err, kind) || !strings.Contains(err.Error(), words) {
		t.Errorf("got %v, want %v with %q", err, kind, words)
	}
}

// Keys of any size follow each other through a party's half of the pad, across the ends of its files.
func TestKeysAreThePadsBytes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		keyBytes, replyBytes int
		share                float64
	}{{3<<20 + 40, 3<<19 + 16, 0.5}, {1600, 160, 0.1}, {1600, 0, 0}, {1600, 1600, 1}, {15, 0, 0.5}} {
		data := random(1, 4096+c.keyBytes)
		alice, bob := newStores(t, data, store.WithReplyShare(c.share))
		middle := 4096 + c.keyBytes&^15 - c.replyBytes
		for _, end := range []struct {
			taker, claimer *store.Store
			half           []byte
		}{{alice, bob, data[4096:middle]}, {bob, alice, data[middle:][:c.replyBytes]}} {
			var taken []store.Key
			for rest := end.half; len(rest) > 0; {
				if got := available(end.taker); got != 8*int64(len(rest)) {
					t.Fatalf("%+v: %d bits are available, want %d", c, got, 8*len(rest))
				}
				size := min(len(rest), int(16*math.Pow(4096, rng.Float64())))
				spent := (size + 15) &^ 15
				for _, key := range must(end.taker.Take(ctx, 8*size, min(1+rng.IntN(9), len(rest)/spent))) {
					if !bytes.Equal(key.Bytes, rest[:size]) {
						t.Fatalf("%+v: key %d is not the next of the half", c, len(taken))
					}
					taken, rest = append(taken, key), rest[spent:]
				}
			}
			_, err := end.taker.Take(ctx, 128, 1)
			wantError(t, err, otp.ErrExhausted, "has 0 bits")

			rng.Shuffle(len(taken), func(i, j int) { taken[i], taken[j] = taken[j], taken[i] })
			for some := range slices.Chunk(taken, 7) {
				if !reflect.DeepEqual(must(must(store.Open(end.claimer.Folder())).Claim(ctx, idsOf(some)...)), some) {
					t.Fatalf("%+v: the claimed keys differ", c)
				}
			}
			for _, key := range taken[:min(50, len(taken))] {
				_, err := end.claimer.Claim(ctx, key.ID)
				wantError(t, err, otp.ErrReplay, "claimed already")
			}
		}
		for _, s := range []*store.Store{alice, bob} {
			all, _ := contents(s)
			if left := len(all) - bytes.Count(all, []byte{0}); left > 4096+600 {
				t.Errorf("%+v: %d bytes are not zeros", c, left)
			}
		}
	}
}

func TestRefusalsSpendNothing(t *testing.T) {
	data := random(1, 8000)
	alice, bob := newStores(t, data)
	keys := must(alice.Take(ctx, 256, 3))
	good, claimed := keys[0].ID, keys[1].ID
	must(bob.Claim(ctx, claimed))
	own := must(bob.Take(ctx, 256, 1))[0].ID
	foreign := must(newStore(t, random(2, 8000), otp.First).Take(ctx, 256, 1))[0].ID
	otherHalves := must(newStore(t, data, otp.First, store.WithReplyShare(0.4)).Take(ctx, 256, 1))[0].ID
	before, _ := contents(bob)

	refuse := func(id string, kind error, words string) {
		t.Helper()
		keys, err := bob.Claim(ctx, good, id)
		wantError(t, err, kind, words)
		if keys != nil || !strings.HasPrefix(err.Error(), "id 2 of 2") || len(id) > 8 && strings.Contains(err.Error(), id) {
			t.Errorf("got %d keys and %v", len(keys), err)
		}
	}
	refuse("", otp.ErrInvalid, "not a UUID")
	refuse(keys[2].ID+"\n", otp.ErrInvalid, "not a UUID")
	refuse(claimed, otp.ErrReplay, "claimed already")
	refuse(strings.ToUpper(good), otp.ErrReplay, "is asked for twice")
	refuse(own, otp.ErrForged, "taken at this end")
	refuse(foreign, otp.ErrForged, "another store")
	refuse(otherHalves, otp.ErrForged, "another store")
	for i, was := range keys[2].ID {
		for _, digit := range "0123456789abcdef" {
			if digit != was && was != '-' {
				refuse(keys[2].ID[:i]+string(digit)+keys[2].ID[i+1:], otp.ErrForged, "mistyped")
			}
		}
	}
	for _, c := range [][2]int{{120, 1}, {129, 1}, {store.MaxKeyBits + 8, 1}, {256, 0}, {128, store.MaxKeys + 1}} {
		_, err := bob.Take(ctx, c[0], c[1])
		wantError(t, err, otp.ErrInvalid, "and not")
	}
	_, err := bob.Take(ctx, 256, int(available(bob)/256)+1)
	wantError(t, err, otp.ErrExhausted, "are needed")
	if after, _ := contents(bob); !bytes.Equal(before, after) {
		t.Error("the store has changed")
	}
	if !reflect.DeepEqual(must(bob.Claim(ctx, strings.ToUpper(good))), keys[:1]) {
		t.Error("the good key is lost")
	}
}

// Whoever knows the format can mend the public check, so it tries all values of the last byte.
func TestAnIDCannotBeShortenedOrShifted(t *testing.T) {
	alice, bob := newStores(t, random(1, 8000))
	id := must(alice.Take(ctx, 512, 2))[1].ID
	for _, at := range []int{9, 16} { // the digits with the low bits of its place, and with those of its length
		for last := range 256 {
			changed := fmt.Sprintf("%s%x%s%02x", id[:at], must(strconv.ParseInt(id[at:at+1], 16, 8))^1, id[at+1:34], last)
			if _, err := bob.Claim(ctx, changed); !errors.Is(err, otp.ErrForged) {
				t.Fatalf("%s for %s gives %v", changed, id, err)
			}
		}
	}
}

func TestASecondTakerOfOneHalfStops(t *testing.T) {
	data := random(1, 8000)
	alice, twin := newStore(t, data, otp.First), newStore(t, data, otp.First)
	_, err := twin.Claim(ctx, must(alice.Take(ctx, 256, 1))[0].ID)
	wantError(t, err, otp.ErrReused, "same role")
	_, err = must(store.Open(twin.Folder())).Take(ctx, 256, 1)
	wantError(t, err, otp.ErrExhausted, "no new keys")
}

func TestAnOlderStateGivesNoKeyTwice(t *testing.T) {
	alice, bob := newStores(t, random(1, 8000))
	var restore []func()
	for _, s := range []*store.Store{alice, bob} {
		path := filepath.Join(s.Folder(), "state")
		old := must(os.ReadFile(path))
		restore = append(restore, func() { must(0, os.WriteFile(path, old, 0o600)) })
	}
	id := must(alice.Take(ctx, 256, 1))[0].ID
	must(bob.Claim(ctx, id))
	restore[0]()
	restore[1]()
	_, err := alice.Take(ctx, 512, 1)
	wantError(t, err, otp.ErrState, "older than its keys")
	_, err = bob.Claim(ctx, id)
	wantError(t, err, otp.ErrReplay, "claimed already")
}

// No change to a file's structure may give a wrong key.
func TestDamageIsNoticed(t *testing.T) {
	alice := newStore(t, random(1, 8000), otp.First)
	for name, checked := range map[string]int{"state": 1 << 20, "secret": 1 << 20, "keys-first-00000000": 38} {
		path := filepath.Join(alice.Folder(), name)
		good := must(os.ReadFile(path))
		for at := range min(checked, len(good)) {
			flipped := bytes.Clone(good)
			flipped[at] ^= 0x10
			for _, bad := range [][]byte{good[:at], flipped} {
				if isCount := checked == 38 && at >= 18 && at < 22; isCount && len(bad) == len(good) {
					continue // that of zeroed bytes, which only times the shrinking
				}
				must(0, os.WriteFile(path, bad, 0o600))
				if _, err := alice.Take(ctx, 256, 1); !errors.Is(err, otp.ErrState) {
					t.Fatalf("%s, at %d of %d: got %v", name, at, len(bad), err)
				}
			}
		}
		must(0, os.WriteFile(path, good, 0o600))
	}
	must(alice.Take(ctx, 256, 1))
}

func TestInitSpendsAnUnusedPad(t *testing.T) {
	data, folder := random(1, 5000), filepath.Join(t.TempDir(), "store")
	first := otp.Config{Role: otp.First, ReplyBytes: 1000}
	refuse := func(pad *otp.Pad, kind error, words string) {
		t.Helper()
		before := must(pad.Status())
		_, err := store.Init(ctx, folder, pad)
		wantError(t, err, kind, words)
		if _, err := os.Stat(folder); err == nil || must(pad.Status()) != before {
			t.Errorf("after %q, something has changed", words)
		}
	}
	sender, senderPath := newPad(t, data, first)
	unusedState := must(os.ReadFile(senderPath + ".state"))
	receiver, _ := newPad(t, data, otp.Config{Role: otp.Second, ReplyBytes: 1000})
	must(0, receiver.Verify(ctx, strings.NewReader(""), must(sender.Tag(ctx, strings.NewReader(""))), nil))
	refuse(sender, otp.ErrInvalid, "has been used")
	refuse(receiver, otp.ErrInvalid, "has been used")
	must(0, os.WriteFile(senderPath+".state", unusedState, 0o600))
	refuse(sender, otp.ErrState, "older than its pad")
	copied, _ := newPad(t, data, otp.Config{Role: otp.First, ReceiveOnly: true})
	refuse(copied, otp.ErrInvalid, "can only receive")
	short, _ := newPad(t, data[:95], otp.Config{Role: otp.First})
	refuse(short, otp.ErrInvalid, "at least 96")

	pad, path := newPad(t, data, first)
	_, err := store.Init(ctx, filepath.Dir(path), pad)
	wantError(t, err, fs.ErrExist, "")
	must(store.Init(ctx, t.TempDir(), pad))
	refuse(pad, otp.ErrInvalid, "is spent")
	_, err = pad.Tag(ctx, strings.NewReader(""))
	if !errors.Is(err, otp.ErrExhausted) || slices.Max(must(os.ReadFile(path))) != 0 {
		t.Errorf("the pad is not spent and zeroed: %v", err)
	}
}

// Each Store stands for a process, since only the lock on the disk keeps them apart.
func TestManyAtOnce(t *testing.T) {
	const workers, each = 12, 25
	alice, bob := newStores(t, random(1, 4096+2*32*workers*each))
	takers := []*store.Store{alice, must(store.Open(alice.Folder()))}
	claimers := []*store.Store{bob, must(store.Open(bob.Folder()))}
	var given sync.Map
	var wg sync.WaitGroup
	for worker := range workers {
		wg.Go(func() {
			for range each {
				key := must(takers[worker%2].Take(ctx, 256, 1))[0]
				if _, isOld := given.LoadOrStore(string(key.Bytes), true); isOld {
					t.Error("a key was taken twice")
				}
				rival := make(chan []store.Key)
				go func() {
					keys, _ := claimers[0].Claim(ctx, key.ID)
					rival <- keys
				}()
				keys, _ := claimers[worker%2].Claim(ctx, key.ID)
				if keys = append(keys, <-rival...); !reflect.DeepEqual(keys, []store.Key{key}) {
					t.Errorf("two claims got %d keys", len(keys))
				}
			}
		})
	}
	wg.Wait()
	if available(alice) != 0 {
		t.Error("not all keys were taken")
	}
}

func TestACancelledRequestSpendsNothing(t *testing.T) {
	alice := newStore(t, random(1, 4096+2*32*400), otp.First)
	var taken atomic.Int64
	var wg sync.WaitGroup
	for worker := range 8 {
		wg.Go(func() {
			for i := range 50 {
				short, cancel := context.WithTimeout(ctx, time.Duration(worker*i)*5*time.Microsecond)
				keys, _ := alice.Take(short, 256, 1)
				cancel()
				taken.Add(int64(len(keys)))
			}
		})
	}
	wg.Wait()
	if taken.Load() == 400 || available(alice) != 256*(400-taken.Load()) {
		t.Errorf("%d keys were given, and %d are left of 400", taken.Load(), available(alice)/256)
	}
}

func TestSpaceFollowsTheUnclaimedKeys(t *testing.T) {
	const keyBytes, count = 64, 3 << 14 // which fill three files
	alice, bob := newStores(t, random(1, 4096+keyBytes*count), store.WithReplyShare(0))
	var unclaimed []store.Key
	for range count / 1024 {
		var ids []string
		for i, key := range must(alice.Take(ctx, 8*keyBytes, 1024)) {
			if i%100 == 7 {
				unclaimed = append(unclaimed, key)
			} else {
				ids = append(ids, key.ID)
			}
		}
		must(bob.Claim(ctx, ids...))
	}
	const fixed = 6000 // the masks, the secret and the state
	if all, _ := contents(bob); len(all) > fixed+4*(keyBytes+8)*len(unclaimed) {
		t.Errorf("%d keys take %d bytes", len(unclaimed), len(all))
	}
	for some := range slices.Chunk(unclaimed, 40) {
		if !reflect.DeepEqual(must(bob.Claim(ctx, idsOf(some)...)), some) {
			t.Fatal("the last keys differ")
		}
	}
	for _, s := range []*store.Store{alice, bob} {
		if all, _ := contents(s); len(all) > fixed {
			t.Errorf("an empty store has %d bytes", len(all))
		}
	}
}

func Example() {
	folder := must(os.MkdirTemp("", "example"))
	defer os.RemoveAll(folder)
	secret := make([]byte, 10_000) // stands in for a pad from package amplify
	crand.Read(secret)

	alicePad := must(otp.Create(filepath.Join(folder, "alice.pad"), secret, otp.Config{Role: otp.First}))
	bobPad := must(otp.Create(filepath.Join(folder, "bob.pad"), secret, otp.Config{Role: otp.Second}))
	alice := must(store.Init(ctx, filepath.Join(folder, "alice"), alicePad))
	bob := must(store.Init(ctx, filepath.Join(folder, "bob"), bobPad))

	taken := must(alice.Take(ctx, 256, 1))[0]
	claimed := must(bob.Claim(ctx, taken.ID))[0] // the id is public
	fmt.Println(bytes.Equal(taken.Bytes, claimed.Bytes))

	_, err := bob.Claim(ctx, taken.ID)
	fmt.Println(errors.Is(err, otp.ErrReplay))
	// Output:
	// true
	// true
}

func TestContainerIsJSON(t *testing.T) {
	keys := []store.Key{{ID: "\x01\"", Bytes: random(1, 3000)}, {Bytes: random(2, 16)}, {Bytes: random(3, 17)}}
	want := must(json.Marshal(map[string]any{"keys": keys}))
	if got := store.Container(keys); string(got) != string(want)+"\n" {
		t.Errorf("got %s", got)
	}
}

func TestInitAgainAfterAKill(t *testing.T) {
	folder, data := t.TempDir(), random(1, 5000)
	pad, _ := newPad(t, data, otp.Config{Role: otp.First})
	for _, name := range []string{"unfinished", "secret", "keys-first-00000007", ".amplify-filling"} {
		must(0, os.WriteFile(filepath.Join(folder, name), random(2, 100), 0o600))
	}
	_, err := store.Open(folder)
	wantError(t, err, otp.ErrState, "never finished")
	made := must(store.Init(ctx, folder, pad))
	if all, _ := contents(made); bytes.Contains(all, random(2, 100)) {
		t.Error("a file of the first try is left")
	}
	if key := must(made.Take(ctx, 256, 1))[0]; !bytes.Equal(key.Bytes, data[4096:][:32]) {
		t.Error("the first key is wrong")
	}
}

func TestBothEndsInOneProcessHaveOneShare(t *testing.T) {
	data := random(9, 10_000)
	first, _ := newPad(t, data, otp.Config{Role: otp.First})
	second, _ := newPad(t, data, otp.Config{Role: otp.Second})
	must(store.Init(t.Context(), t.TempDir(), first, store.WithReplyShare(0)))
	if _, err := store.Init(t.Context(), t.TempDir(), second, store.WithReplyShare(1)); !errors.Is(err, otp.ErrInvalid) {
		t.Errorf("another share gives %v", err)
	}
	must(store.Init(t.Context(), t.TempDir(), second, store.WithReplyShare(0)))
}
