package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/otp/store"
)

// keysStart is where a pad's keys begin.
const keysStart = 4096

// withStores makes the stores a and b.
func (f folder) withStores(keyBytes int, flags string) folder {
	f.withPads(keysStart + keyBytes)
	f.run("store init a --pad a.pad " + flags)
	f.run("store init b --pad b.pad " + flags)
	return f
}

func (f folder) openStore(name string) *store.Store {
	s, err := store.Open(filepath.Join(f.path, name))
	if err != nil {
		f.Fatal(err)
	}
	return s
}

func (f folder) within(name string) folder { return folder{f.T, filepath.Join(f.path, name)} }

// keysIn returns those of a key container, or none if it is not whole.
func keysIn(output []byte) []store.Key {
	var container struct{ Keys []store.Key }
	json.Unmarshal(output, &container)
	return container.Keys
}

var storeFile = regexp.MustCompile(`^(state|secret|queue|link|(keys|masks)-(first|second)-\d{8})$`)

// checkTidy expects a store to hold no stray file, and none of these keys.
func (f folder) checkTidy(name string, spent []store.Key) {
	f.Helper()
	for _, file := range strings.Fields(f.within(name).names()) {
		if !storeFile.MatchString(file) {
			f.Errorf("%s holds the stray file %s", name, file)
		}
		data := f.within(name).read(file)
		for _, key := range spent {
			if bytes.Contains(data, key.Bytes[:16]) {
				f.Errorf("%s/%s holds the spent key %s", name, file, key.ID)
			}
		}
	}
}

// A killer runs commands, and kills half of them at a random time within the length of the latest whole run.
type killer struct {
	folder
	rng   *rand.Rand
	usual time.Duration
	kills *atomic.Int64
}

// request returns the keys that were printed, even by a process that was then killed.
func (k *killer) request(line string) (keys []store.Key, isKilled bool) {
	var stdout, stderr bytes.Buffer
	cmd := k.command(line)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	start := time.Now()
	if err := cmd.Start(); err != nil {
		k.Error(err)
		return nil, false
	}
	delay := time.Duration(k.rng.Float64() * float64(k.usual))
	if k.rng.IntN(2) == 0 || k.usual == 0 {
		delay = time.Minute // only against a hang
	}
	timer := time.AfterFunc(delay, func() { cmd.Process.Kill() })
	err := cmd.Wait()
	isKilled = !timer.Stop() && err != nil
	switch {
	case isKilled && delay < time.Minute:
		k.kills.Add(1)
	case err == nil:
		k.usual = time.Since(start)
	case !isReplay(cmd, stderr.String()):
		k.Errorf("amplify %s: %v\n%s", line, err, &stderr)
	}
	return keysIn(stdout.Bytes()), isKilled
}

func isReplay(cmd *exec.Cmd, stderr string) bool {
	return cmd.ProcessState.ExitCode() == diag.StatusCheck && strings.Contains(stderr, "claimed already")
}

// A trade is one take, and the claims that raced for its keys.
type trade struct {
	claimer       string
	taken         []store.Key
	claims        [2][]store.Key
	isClaimKilled [2]bool
}

func (tr *trade) ids() (ids []string) {
	for _, key := range tr.taken {
		ids = append(ids, key.ID)
	}
	return ids
}

// trade has two processes claim at once what a third has taken.
func (k *killer) trade(rival *killer, taker, claimer string) *trade {
	tr := &trade{claimer: claimer}
	tr.taken, _ = k.request(fmt.Sprintf("store take %s --bits %d --count 2", taker, 128+8*k.rng.IntN(49)))
	if tr.taken == nil {
		return tr
	}
	line := "store claim " + claimer + " " + strings.Join(tr.ids(), " ")
	var group sync.WaitGroup
	for i, each := range []*killer{k, rival} {
		group.Go(func() { tr.claims[i], tr.isClaimKilled[i] = each.request(line) })
	}
	group.Wait()
	return tr
}

func TestStoresUnderRandomKills(t *testing.T) {
	if testing.Short() {
		t.Skip("starts many processes")
	}
	const workers, rounds, keyBytes = 6, 12, 1 << 14
	f := newFolder(t).withStores(keyBytes, "")
	trades := make([]*trade, workers*rounds)
	var kills atomic.Int64
	var group sync.WaitGroup
	for worker := range workers {
		group.Go(func() {
			own := &killer{folder: f, rng: rand.New(rand.NewPCG(1, uint64(worker))), kills: &kills}
			rival := &killer{folder: f, rng: rand.New(rand.NewPCG(2, uint64(worker))), kills: &kills}
			for round := range rounds {
				ends := []string{"a", "b", "a"}[(worker+round)%2:]
				trades[worker*rounds+round] = own.trade(rival, ends[0], ends[1])
			}
		})
	}
	group.Wait()

	pad := shake(keysStart + keyBytes)
	var spent []store.Key
	for _, tr := range trades {
		if tr.taken == nil {
			continue
		}
		for _, key := range tr.taken {
			at := bytes.Index(pad, key.Bytes)
			if at < keysStart {
				t.Fatalf("the key %s has bytes that were taken before, or that are not the pad's keys", key.ID)
			}
			clear(pad[at:][:len(key.Bytes)])
		}
		late, _ := f.openStore(tr.claimer).Claim(t.Context(), tr.ids()...)
		given := 0
		for _, keys := range append(tr.claims[:], late) {
			if bytes.Equal(store.Container(keys), store.Container(tr.taken)) {
				given++
			} else if keys != nil {
				t.Errorf("a claim of %v gave other keys", tr.ids())
			}
		}
		if given > 1 || given == 0 && tr.isClaimKilled == [2]bool{} {
			t.Errorf("%v were given %d times", tr.ids(), given)
		}
		spent = append(spent, tr.taken...)
	}
	for _, name := range []string{"a", "b"} {
		f.run("store take " + name)
		f.checkTidy(name, spent)
	}
	t.Logf("%d processes were killed, and %d keys printed", kills.Load(), len(spent))
	if kills.Load() == 0 || len(spent) < 2*workers {
		t.Error("that is too few")
	}
}
