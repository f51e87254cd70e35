package link

import (
	"fmt"
	"math"
	"math/rand/v2"
	"net"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/internal/bound"
	"github.com/privamp/privamp/amplify/party"
)

// BenchmarkAgainstOneMessage times blocks over TCP on loopback, with both ends in this process and their stores on the
// disk. After each, it times the second party's step on the same keys, from a seed file for their true rate.
func BenchmarkAgainstOneMessage(b *testing.B) {
	for _, bits := range []int{100_000, 1_000_000, 1 << 24} {
		b.Run(fmt.Sprint(bits), func(b *testing.B) {
			r := newRig(b, 5000, Leak(200))
			listener := must(net.Listen("tcp", "127.0.0.1:0"))
			defer listener.Close()
			conns := [2]net.Conn{must(net.Dial("tcp", listener.Addr().String())), must(listener.Accept())}
			var links [2]*Link
			both := func(f func(end int)) {
				var wg sync.WaitGroup
				wg.Go(func() { f(0) })
				f(1)
				wg.Wait()
			}
			both(func(end int) { links[end] = must(Open(ctx, conns[end], r.stores[end], r.settings[end])) })
			defer both(func(end int) { must(0, links[end].Close(ctx)) })

			var inLink, inOneMessage time.Duration
			var efficiency, roundTrips float64
			rng, rate, blocks := rand.New(generator(1)), 0.02, 0
			for ; b.Loop(); blocks++ {
				rate = min(0.06, max(0.01, rate*math.Exp2(2*rng.Float64()-1)))
				keys, wrong := noisy(blocks, bits, rate)
				var results [2]Result
				start := time.Now()
				both(func(end int) { results[end] = must(links[end].Key(ctx, int64(blocks), keys[end], bits)) })
				inLink += time.Since(start)
				if results[0].Skipped != "" {
					b.Fatal(results[0].Skipped)
				}
				efficiency += float64(results[0].SyndromeBits) / float64(bits) / bound.BinaryEntropy(float64(wrong)/float64(bits))
				roundTrips += float64(results[0].RoundTrips)
				inOneMessage += timeSecondParty(b, keys, rate)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(efficiency/float64(blocks), "f")
			b.ReportMetric(roundTrips/float64(blocks), "round-trips")
			b.ReportMetric(float64(bits)*float64(blocks)/1e6/inLink.Seconds(), "Mbit/s")
			b.ReportMetric(inOneMessage.Seconds()/inLink.Seconds(), "of-one-message")
		})
	}
}

func timeSecondParty(b *testing.B, keys [2][]byte, rate float64) time.Duration {
	plan := must(amplify.NewPlan(8*len(keys[0]), amplify.Leak(200), amplify.ErrorRate(rate)))
	_, seed, err := plan.Extract(ctx, keys[0])
	folder := b.TempDir()
	job := party.Job{
		Key: filepath.Join(folder, "key"), Pad: filepath.Join(folder, "pad"), Entropy: amplify.Leak(200),
		SeedData: must(must(seed, err).MarshalBinary()),
	}
	must(0, os.WriteFile(job.Key, keys[1], 0o600))
	start := time.Now()
	must(party.Second(ctx, job, party.Fingerprint(seed.Fingerprint())))
	return time.Since(start)
}
