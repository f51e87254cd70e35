package etsi014

import (
	"cmp"
	"io"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/privamp/privamp/otp"
	"github.com/privamp/privamp/otp/store"
)

// BenchmarkSixteenClients has each ask for one key at a time. Rounds of that alternate with rounds in which the same
// disk replaces a small file, so that both rates see the same load. TMPDIR chooses the disk.
func BenchmarkSixteenClients(b *testing.B) {
	const clientCount, keysInRound, replacementsInRound = 16, 4000, 400
	for _, route := range []string{takeRoute, claimRoute} {
		b.Run(route, func(b *testing.B) {
			halfBytes := 32 * keysInRound * b.N
			folder := b.TempDir()
			log := must(os.Create(filepath.Join(folder, "log")))
			b.Cleanup(func() { log.Close() })
			e := serve(b, newStore(b, halfBytes, otp.First), func(h *Handler) {
				h.log = slog.New(slog.NewTextHandler(log, nil))
			})
			peer := newStore(b, halfBytes, otp.Second)
			var clients []*http.Client
			for range clientCount {
				clients = append(clients, authority.Client(e.own))
			}
			var serving, replacing time.Duration
			for range b.N {
				serving += e.timeRequests(clients, e.urls(route, must(peer.Take(b.Context(), 256, keysInRound))))
				replacing += timeReplacements(folder, replacementsInRound)
			}
			keyRate := float64(b.N*keysInRound) / serving.Seconds()
			diskRate := float64(b.N*replacementsInRound) / replacing.Seconds()
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(keyRate, "keys/s")
			b.ReportMetric(diskRate, "replacements/s")
			b.ReportMetric(keyRate/diskRate, "ratio")
		})
	}
}

// urls returns a request for each of the peer's keys, or for as many new ones.
func (e *end) urls(route string, theirs []store.Key) (urls []string) {
	for _, key := range theirs {
		query := "?number=1&size=256"
		if route == claimRoute {
			query = "?key_ID=" + key.ID
		}
		urls = append(urls, "https://"+e.address+e.prefix+route+query)
	}
	return urls
}

func (e *end) timeRequests(clients []*http.Client, urls []string) time.Duration {
	var next atomic.Int64
	var group sync.WaitGroup
	start := time.Now()
	for _, client := range clients {
		group.Go(func() {
			for i := next.Add(1); i <= int64(len(urls)); i = next.Add(1) {
				response := must(client.Get(urls[i-1]))
				must(io.Copy(io.Discard, response.Body))
				response.Body.Close()
				if response.StatusCode != http.StatusOK {
					e.Error(response.Status)
					return
				}
			}
		})
	}
	group.Wait()
	return time.Since(start)
}

// timeReplacements writes a new file, syncs it, renames it over the old one, and syncs the folder if it can.
func timeReplacements(folder string, count int) time.Duration {
	start := time.Now()
	for range count {
		file := must(os.Create(filepath.Join(folder, "new")))
		must(file.Write(make([]byte, 256)))
		must(0, cmp.Or(file.Sync(), file.Close(), os.Rename(file.Name(), filepath.Join(folder, "small"))))
		if runtime.GOOS != "windows" {
			parent := must(os.Open(folder))
			must(0, cmp.Or(parent.Sync(), parent.Close()))
		}
	}
	return time.Since(start)
}
