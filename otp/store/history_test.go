package store_test

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/privamp/privamp/internal/system/safefile"
	"github.com/privamp/privamp/otp/store"
)

const (
	longestHistory = 100_000
	timedRequests  = 1000
	historyKeys    = longestHistory + timedRequests
)

// A history is requests for one key of 32 bytes each, of which some are never claimed.
type history struct {
	alice, bob       *store.Store
	unclaimedPercent int
	rng              *rand.Rand
	taken            int
}

func (h *history) isClaimed() bool { return h.rng.IntN(100) >= h.unclaimedPercent }

// extend makes requests 100 at a time, so that they share their syncs.
func (h *history) extend(to int) {
	var wg sync.WaitGroup
	for h.taken < to {
		ids := make([]string, min(100, to-h.taken))
		for i := range ids {
			wg.Go(func() { ids[i] = must(h.alice.Take(ctx, 256, 1))[0].ID })
		}
		wg.Wait()
		slices.Sort(ids) // so that each run leaves the same keys
		for _, id := range ids {
			if h.isClaimed() {
				wg.Go(func() { must(h.bob.Claim(ctx, id)) })
			}
		}
		wg.Wait()
		h.taken += len(ids)
	}
}

// reportSpace leaves out the keys that nobody has taken yet, which are stock and not history.
func (h *history) reportSpace(b *testing.B) {
	for end, s := range map[string]*store.Store{"taker": h.alice, "claimer": h.bob} {
		all, files := contents(s)
		b.ReportMetric(float64(len(all)-32*(historyKeys-h.taken)), end+"-bytes")
		b.ReportMetric(float64(files), end+"-files")
	}
}

// reportTimes makes requests one at a time. The disk's speed drifts, so replacing a small file takes turns with them.
func (h *history) reportTimes(b *testing.B) {
	times := map[string][]time.Duration{}
	measure := func(name string, run func()) {
		start := time.Now()
		run()
		times[name] = append(times[name], time.Since(start))
	}
	small := filepath.Join(b.TempDir(), "small")
	for range timedRequests {
		var id string
		measure("replace", func() { must(0, safefile.Replace(small, make([]byte, 400), safefile.Secret)) })
		measure("take", func() { id = must(h.alice.Take(ctx, 256, 1))[0].ID })
		if h.isClaimed() {
			measure("claim", func() { must(h.bob.Claim(ctx, id)) })
		}
		h.taken++
	}
	for name, all := range times {
		slices.Sort(all)
		b.ReportMetric(float64(all[len(all)/2].Microseconds()), name+"-µs")
	}
	b.ReportMetric(0, "ns/op") // which would include making the history
}

// BenchmarkHistory gives the space of both stores after so many requests, and the median times of the next ones.
func BenchmarkHistory(b *testing.B) {
	for _, percent := range []int{0, 1, 50} {
		h := history{unclaimedPercent: percent, rng: rand.New(rand.NewPCG(1, 2))}
		h.alice, h.bob = newStores(b, random(1, 4096+32*historyKeys), store.WithReplyShare(0))
		for _, requests := range []int{0, 10_000, longestHistory} {
			b.Run(fmt.Sprintf("unclaimed=%d%%/after=%d", percent, requests), func(b *testing.B) {
				if h.taken > requests {
					b.Fatal("a history cannot be repeated: use -benchtime 1x, and no -count")
				}
				h.extend(requests)
				h.reportSpace(b)
				h.reportTimes(b)
			})
		}
	}
}
