package link

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/privamp/privamp/internal/keystore"
)

// These tests spoil a link in every way in turn. Keys that can be taken must be there to claim at once, and a new
// connection must then go on.

var smallOptics = optics{transmission: 0.9, noise: 0.005}

// smallBlocks returns blocks of detections that are just long enough to give a key.
var smallBlocks = sync.OnceValue(func() (calls []call) {
	for number := range 3 {
		tables, _ := smallOptics.simulate(number, 12_000)
		calls = append(calls, tableBlock(number, tables))
	}
	return calls
})

// newSmallRig has few masks, so that the first block must refill them, and a pad's worth of output for each block.
func newSmallRig(t *testing.T) *rig {
	r := newRig(t, 32+16*28, smallOptics.model())
	for end := range r.settings {
		r.settings[end].Log2Epsilon = -8
		r.settings[end].SeedSource = generator(end)
	}
	return r
}

// recover checks the stores as they are, and again after a connection on which the ends offer all blocks once more.
func (r *rig) recover() {
	r.Helper()
	r.meddle = nil
	r.settings[0].Timeout, r.settings[1].Timeout = 0, 0
	r.drain()
	results, errs := r.connect(smallBlocks()...)
	s := r.statuses()
	if errs != [2]error{} || results[0][2].OutputBits == 0 || s[0].Blocks != s[1].Blocks || len(r.drain()) == 0 {
		r.Fatalf("the next connection gives %v, %+v and %+v", errs, results, s)
	}
	r.checkMasks()
	told := map[string]bool{}
	for _, p := range r.sent(kindBases) {
		if name := fmt.Sprint(p.from, p.body); told[name] {
			r.Fatal("a block was used twice")
		} else {
			told[name] = true
		}
	}
}

// script returns the pieces of two blocks on an honest connection.
func script(t *testing.T) []piece {
	r := newSmallRig(t)
	if results := r.run(smallBlocks()[:2]...); results[0].OutputBits == results[0].AuthBits || results[1].OutputBits == 0 {
		t.Fatalf("%+v", results)
	}
	return r.pieces
}

// eachPiece runs a test in which one piece is replaced, for each in turn. A timeout is for changes after which both
// ends wait.
func eachPiece(
	t *testing.T, timeout time.Duration, replace func(p piece, script []piece) []byte, check func(*rig, piece, [2]error),
) {
	pieces := script(t)
	for i, target := range pieces {
		if testing.Short() && i%11 != 0 {
			continue
		}
		t.Run(fmt.Sprintf("from %d, piece %d of kind %d", target.from, target.index, target.kind), func(t *testing.T) {
			t.Parallel()
			r := newSmallRig(t)
			r.meddle = func(p piece) []byte {
				if p.from == target.from && p.index == target.index {
					return replace(p, pieces)
				}
				return p.whole
			}
			r.settings[0].Timeout, r.settings[1].Timeout = timeout, timeout
			_, errs := r.connect(smallBlocks()[:2]...)
			check(r, target, errs)
			r.recover()
		})
	}
}

func TestACutAtEveryMessage(t *testing.T) {
	eachPiece(t, 0, func(piece, []piece) []byte { return nil }, func(r *rig, p piece, errs [2]error) {
		if !errors.Is(errs[1-p.from], ErrBroken) {
			r.Errorf("got %v", errs)
		}
	})
}

func TestACutAtTheLastTagLeavesAKeyPending(t *testing.T) {
	r := newSmallRig(t)
	r.meddle = func(p piece) []byte {
		if p.kind == kindTag && p.from == 0 {
			return nil
		}
		return p.whole
	}
	results, _ := r.connect(smallBlocks()[0])
	r.meddle = nil
	if r.run(); !results[1][0].Pending || len(r.drain()) == 0 {
		t.Errorf("%+v", results[1])
	}
}

// Nobody on the path can make an end believe that its peer has ended the link, or has no mask left.
func TestNoticesCannotBeForged(t *testing.T) {
	for _, forged := range [][]byte{headOf(kindEnd, 0), append(headOf(kindExhausted, 16), make([]byte, 16)...)} {
		r := newSmallRig(t)
		r.meddle = func(p piece) []byte {
			if p.kind == kindReady {
				return forged
			}
			return p.whole
		}
		if _, errs := r.connect(smallBlocks()[0]); !errors.Is(errs[0], ErrBroken) || !errors.Is(errs[1], ErrBroken) {
			t.Errorf("%x gives %v", forged, errs)
		}
	}
}

func TestAFullDiskCostsThePeerNoMask(t *testing.T) {
	r := newSmallRig(t)
	must(0, os.Mkdir(filepath.Join(r.stores[0].Folder(), "keys-first-00000000"), 0o700)) // so that no key can be written
	if _, errs := r.connect(smallBlocks()[0]); errs[0] == nil || len(r.sent(kindTag)) > 0 {
		t.Errorf("got %v, after %d tags", errs, len(r.sent(kindTag)))
	}
}

// wantNoticed makes sure that a change cost its block, or ended the connection.
func wantNoticed(r *rig, _ piece, errs [2]error) {
	if s := r.statuses(); errs == [2]error{} && s[0].Blocks == 2 {
		r.Error("the change was not noticed")
	}
}

func TestAChangeToEveryMessage(t *testing.T) {
	for name, place := range map[string]func(p piece) int{
		"its kind":      func(piece) int { return 0 },
		"its length":    func(piece) int { return 1 },
		"its middle":    func(p piece) int { return len(p.whole) / 2 },
		"its last byte": func(p piece) int { return len(p.whole) - 1 },
	} {
		t.Run(name, func(t *testing.T) {
			eachPiece(t, 300*time.Millisecond, func(p piece, _ []piece) []byte {
				changed := bytes.Clone(p.whole)
				changed[place(p)] ^= 1
				return changed
			}, wantNoticed)
		})
	}
}

// Each message gives way to the nearest earlier one of its kind that differs, from either end.
func TestReplayAndReflection(t *testing.T) {
	eachPiece(t, 300*time.Millisecond, func(p piece, script []piece) []byte {
		at := slices.IndexFunc(script, func(q piece) bool { return q.from == p.from && q.index == p.index })
		for _, q := range slices.Backward(script[:at]) {
			if q.kind == p.kind && !bytes.Equal(q.whole, p.whole) {
				return q.whole
			}
		}
		return nil
	}, wantNoticed)
}

// An unlimited adversary learns the secret behind the greeting and the standings. She still cannot move a key.
func TestForgedStandingsMoveNoKey(t *testing.T) {
	for lost := range 2 {
		for forgery := range 2 * 3 * 8 {
			if testing.Short() && forgery%13 != 0 {
				continue
			}
			r := newSmallRig(t)
			r.meddle = func(p piece) []byte {
				if p.kind == kindTag && p.from == lost {
					return nil
				}
				return p.whole
			}
			r.connect(smallBlocks()[0])

			forger := &Link{}
			must(0, must(keystore.Open(r.stores[0].Folder())).ReadLinkSecrets(&forger.secrets))
			var hellos [2][]byte
			r.meddle = func(p piece) []byte {
				if p.index == 0 {
					hellos[p.from] = p.whole
				}
				if p.index != 2 || p.from != forgery%2 {
					return p.whole
				}
				var s standing
				n := must(binary.Decode(p.body, binary.BigEndian, &s))
				s.Blocks, s.IsStaged, s.NeedsWord = int64(forgery/2%3-1), forgery/6&1 == 1, forgery/6&2 == 2
				s.HasMask = forgery/6&4 == 4
				body := append(encode(s), p.body[n:len(p.body)-proofBytes]...)
				proof := forger.prove("standing", hellos[0], hellos[1], []byte{byte(p.from + 1), 0}, body)
				return slices.Concat(headOf(kindStanding, len(p.body)), body, proof)
			}
			r.settings[0].Timeout, r.settings[1].Timeout = 30*time.Millisecond, 30*time.Millisecond
			r.connect()
			if s := r.statuses(); s[0].Stopped || s[1].Stopped { // which she can bring about
				r.drain()
				continue
			}
			r.recover()
		}
	}
}

// At the moment when an end first speaks of a block, its store must have the block as spent.
func TestABlockIsSpentBeforeItIsSpokenOf(t *testing.T) {
	r := newSmallRig(t)
	var spoken [2]bool
	r.meddle = func(p piece) []byte {
		if p.kind >= kindPulses && !spoken[p.from] {
			spoken[p.from] = true
			if must(must(keystore.Open(r.stores[p.from].Folder())).Status()).NextBlock != 1 {
				t.Errorf("end %d speaks first", p.from)
			}
		}
		return p.whole
	}
	if r.run(smallBlocks()[0]); spoken != [2]bool{true, true} {
		t.Error("nothing was said")
	}
}

// A length that is too great is refused as it comes, and never waited for.
func TestLengthsAreCheckedFirst(t *testing.T) {
	eachPiece(t, 0, func(p piece, _ []piece) []byte {
		if p.kind == 0 {
			return nil
		}
		return headOf(p.kind, 1<<30)
	}, func(r *rig, p piece, errs [2]error) {
		if err := errs[1-p.from]; p.kind != 0 && err != errGarbled {
			r.Errorf("got %v", errs)
		}
	})
}
