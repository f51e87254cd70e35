//go:build hooks

package cli

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/privamp/privamp/otp"
	"github.com/privamp/privamp/otp/store"
)

func TestKillAtEveryStepOfStoreInit(t *testing.T) {
	eachStep(t, "KILL_AT", func(f folder, fault string) bool {
		f.write("a.pad", shake(keysStart+64))
		f.run("pad init a.pad --role first")
		succeeded := f.command("store init a --pad a.pad", fault).Run() == nil
		f.command("store init again --pad a.pad").Run()
		stores := 0
		for _, name := range []string{"a", "again"} {
			s, err := store.Open(filepath.Join(f.path, name))
			if err != nil {
				continue
			}
			stores++
			keys, err := s.Take(t.Context(), 256, 1)
			if err != nil || !bytes.Equal(keys[0].Bytes, shake(keysStart + 32)[keysStart:]) {
				f.Fatalf("%s: the store %s is not whole: %v", fault, name, err)
			}
			f.checkTidy(name, keys)
		}
		if stores > 1 || succeeded && stores == 0 || slices.Max(f.read("a.pad")) != 0 {
			f.Errorf("%s: the pad gave %d stores, or is not zeroed", fault, stores)
		}
		return succeeded
	})
}

const longKeyBytes = store.MaxKeyBits / 8

// copyOf fills the folder with a copy of another's store, which is quicker than making one.
func (f folder) copyOf(other folder, name string) *store.Store {
	if err := os.CopyFS(f.within(name).path, os.DirFS(other.within(name).path)); err != nil {
		f.Fatal(err)
	}
	return f.openStore(name)
}

// The request is for enough of a segment to shrink it.
func TestKillAtEveryStepOfStoreTake(t *testing.T) {
	fresh := newFolder(t).withStores(1<<20, "--reply-share 0")
	half := shake(keysStart + 1<<20)[keysStart:]
	eachStep(t, "KILL_AT", func(f folder, fault string) bool {
		alice := f.copyOf(fresh, "a")
		output, killed := f.command("store take a --bits 524288 --count 13", fault).Output()
		next, err := alice.Take(t.Context(), 256, 1)
		if err != nil {
			f.Fatalf("%s: %v", fault, err)
		}
		skipped := bytes.Index(half, next[0].Bytes)
		if skipped != 13*longKeyBytes && (skipped != 0 || len(output) > 0) {
			f.Fatalf("%s: after %d bytes of output, the next key is %d bytes on", fault, len(output), skipped)
		}
		for key := range slices.Chunk(half[:skipped], longKeyBytes) {
			next = append(next, store.Key{Bytes: key})
		}
		f.checkTidy("a", next)
		return killed == nil
	})
}

func TestKillAtEveryStepOfStoreClaim(t *testing.T) {
	fresh := newFolder(t).withStores(1<<20, "--reply-share 0")
	taken, err := fresh.openStore("a").Take(t.Context(), store.MaxKeyBits, 16)
	if err != nil {
		t.Fatal(err)
	}
	asked, others := slices.Concat(taken[:6], taken[8:15]), []store.Key{taken[6], taken[7], taken[15]}
	line := "store claim b"
	for _, key := range asked {
		line += " " + key.ID
	}
	eachStep(t, "KILL_AT", func(f folder, fault string) bool {
		bob := f.copyOf(fresh, "b")
		output, killed := f.command(line, fault).Output()
		given := keysIn(output)
		for _, key := range []store.Key{asked[0], asked[12]} {
			again, err := bob.Claim(t.Context(), key.ID)
			if err != nil && !errors.Is(err, otp.ErrReplay) {
				f.Fatalf("%s: %v", fault, err)
			}
			given = append(given, again...)
		}
		isUnspent := reflect.DeepEqual(given, []store.Key{asked[0], asked[12]})
		if !isUnspent && !reflect.DeepEqual(given, asked) && (given != nil || killed == nil) {
			f.Errorf("%s: the request was not all or nothing: %d keys were given", fault, len(given))
		}
		got, err := bob.Claim(t.Context(), others[0].ID, others[1].ID, others[2].ID)
		if !reflect.DeepEqual(got, others) {
			f.Errorf("%s: other keys are lost: %v", fault, err)
		}
		if isUnspent {
			f.checkTidy("b", given)
		} else {
			f.checkTidy("b", taken)
		}
		return killed == nil
	})
}
