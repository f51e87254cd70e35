package compat

import (
	"bytes"
	"crypto/sha3"
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/privamp/privamp/internal/keystore"
	"github.com/privamp/privamp/otp"
	"github.com/privamp/privamp/otp/store"
)

// The two stores in testdata/store1 come from one pad. Each party has taken 16 long keys and 10 of 32 bytes, of which
// one lies in two segments. The other has claimed the long ones, and numbers 17 and 20, which shrank a segment.
// A link then spent masks, and added three blocks: one released, one confirmed and one pending. Each end's last request
// was cut off before its zeroing: the first party took 17 bytes, and the second claimed numbers 16 and 25.

const halfBytes = 1<<20 + 1024

var (
	parties    = []string{"first", "second"}
	keyLengths = slices.Concat(slices.Repeat([]int{1 << 16}, 15), []int{1<<16 - 240}, slices.Repeat([]int{32}, 10))
	claimed    = [][]int{{16, 17, 20, 25}, {17, 20}} // of each party's short keys
)

func shake(label string, n int) []byte { return sha3.SumSHAKE128([]byte(label), n) }

func storedPad() []byte { return shake("pad", 4096+2*halfBytes+5) }

// laneOfKeys returns a party's lane as it was before anything was spent.
func laneOfKeys(party int) []byte {
	lane := slices.Clone(storedPad()[4096+party*halfBytes:][:halfBytes])
	for _, block := range []string{"released", "confirmed", "pending"} {
		lane = append(lane, shake(block, 256)[64+96*party:][:96]...)
	}
	return lane
}

// A storedKey is one that a party has taken.
type storedKey struct {
	id            string
	start, length int
	isClaimed     bool
}

func storedKeys(party int) (keys []storedKey) {
	lengths, start := append(slices.Clone(keyLengths), 17), 0
	for i, id := range strings.Fields(string(file(parties[party] + ".ids"))) {
		keys = append(keys, storedKey{id, start, lengths[i], i < 16 || slices.Contains(claimed[party], i)})
		start += lengths[i]
	}
	return keys
}

func TestVersion1StoreGivesItsUnclaimedKeys(t *testing.T) {
	inCopyOf(t, "store1")
	for party := range parties {
		claimer, lane, given := must(store.Open(parties[1-party])), laneOfKeys(party), 0
		for i, key := range storedKeys(party) {
			got, err := claimer.Claim(t.Context(), key.id)
			given += len(got)
			if key.isClaimed && !errors.Is(err, otp.ErrReplay) {
				t.Errorf("key %d of party %d was claimed, and gives %v", i, party, err)
			}
			if !key.isClaimed && (err != nil || !bytes.Equal(got[0].Bytes, lane[key.start:][:key.length])) {
				t.Errorf("key %d of party %d is wrong: %v", i, party, err)
			}
		}
		if given != 7+party {
			t.Errorf("party %d has %d unclaimed keys", party, given)
		}
	}
}

func TestVersion1StoreTakesWhereItLeftOff(t *testing.T) {
	inCopyOf(t, "store1")
	ctx := t.Context()
	for party, start := range []int{1<<20 + 112, 1<<20 + 80} {
		taker, claimer := must(store.Open(parties[party])), must(store.Open(parties[1-party]))
		want := laneOfKeys(party)[start : halfBytes+96]
		status := must(taker.Status())
		if status.AvailableBits != 8*int64(len(want)) || status.Role != otp.Role(party+1) || status.Stopped ||
			status.ReplyShare != 0.5 || status.Blocks != 2 || *status.Log2Failure != -60 || status.TagsLeft != 126 {
			t.Errorf("%+v", status)
		}
		key := must(taker.Take(ctx, 8*len(want), 1))[0]
		if !bytes.Equal(key.Bytes, want) || !bytes.Equal(must(claimer.Claim(ctx, key.ID))[0].Bytes, want) {
			t.Errorf("the next key of party %d is wrong", party)
		}
	}
}

func TestVersion1StoreFinishesItsZeroing(t *testing.T) {
	inCopyOf(t, "store1")
	holds := func(folder string, key storedKey) bool {
		secret := laneOfKeys(0)[key.start:][:16]
		return slices.ContainsFunc(must(filepath.Glob(folder+"/keys-*")), func(path string) bool {
			return bytes.Contains(file(path), secret)
		})
	}
	keys := storedKeys(0)
	left := func() [3]bool {
		return [3]bool{holds("first", keys[26]), holds("second", keys[16]), holds("second", keys[25])}
	}
	before := left()
	for _, folder := range parties {
		must(must(store.Open(folder)).Take(t.Context(), 128, 1))
	}
	if after := left(); before != [3]bool{true, true, true} || after != [3]bool{} {
		t.Errorf("spent keys on the disk: %v before a request, and %v after", before, after)
	}
}

func TestVersion1StoreResumesItsLink(t *testing.T) {
	inCopyOf(t, "store1")
	ctx := t.Context()
	for party, folder := range parties {
		feed := must(must(keystore.Open(folder)).Feed(ctx))
		defer feed.Close()
		status := must(feed.Status())
		if !status.IsStaged || status.IsReleased || status.NextBlock != 13 || status.SeenMasks != 2 {
			t.Errorf("%+v", status)
		}
		must(0, feed.Change(ctx, func(c keystore.Change) error {
			c.Confirm()
			c.Release()
			index, mask, err := c.TakeMask()
			if index != 3 || !bytes.Equal(mask, storedPad()[32+16*(127*party+3):][:16]) {
				t.Errorf("party %d has the wrong mask, of index %d", party, index)
			}
			return err
		}))
		rest := must(feed.Take(ctx, int(must(feed.Status()).TakeBytes), 1))[0].Bytes
		if !bytes.HasSuffix(rest, laneOfKeys(party)[halfBytes:]) {
			t.Errorf("party %d lacks the link's three blocks", party)
		}
	}
}

func TestPadThatAStoreSpentOpens(t *testing.T) {
	inCopyOf(t, "store1")
	before := slices.Max(file("spent.pad"))
	_, err := must(otp.Open("spent.pad")).Tag(t.Context(), strings.NewReader(""))
	if !errors.Is(err, otp.ErrExhausted) || before == 0 || slices.Max(file("spent.pad")) != 0 {
		t.Errorf("the pad is not spent, or was not zeroed by its next use: %v", err)
	}
}
