package main

import (
	"crypto/rand"
	"log"
	"slices"
	"time"

	"github.com/privamp/privamp/amplify"
)

// A job is a random key and a modified-Toeplitz seed.
type job struct {
	n, m      int
	key, seed []byte
	cleanups  *[]func()
}

func newJob(n, m int) job {
	return job{n: n, m: m, key: random(n), seed: random(n - 1), cleanups: new([]func())}
}

func (j job) close() {
	for _, cleanup := range *j.cleanups {
		cleanup()
	}
}

func random(bits int) []byte {
	b := make([]byte, (bits+7)/8)
	rand.Read(b)
	return b
}

func bit(s []byte, i int) byte { return s[i/8] >> (7 - i%8) & 1 }

// diagonal returns diagonal i of the Toeplitz matrix, from its top right corner.
func (j job) diagonal(i int) byte { return bit(j.seed, (j.m+i)%(j.n-1)) }

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// A side is something to time, and the key bits that one run of it takes.
type side struct {
	run  func()
	bits int
}

// ours returns Reseed and Hash on a warm Hasher, and the slice that they write.
func (j job) ours(kernel string, threads int) (side, []byte) {
	opts := []amplify.Option{amplify.WithKernel(kernel), amplify.WithThreads(threads)}
	h, err := amplify.NewHasher(amplify.ModifiedToeplitz, j.n, j.m, j.seed, opts...)
	check(err)
	out := make([]byte, (j.m+7)/8)
	return side{func() {
		check(h.Reseed(j.seed))
		check(h.Hash(out, j.key))
	}, j.n}, out
}

// theirs returns a peer's run, after checking that it gives our bits.
func (j job) theirs(p peer) side {
	run, product := p(j)
	run()
	ours, want := j.ours("", 0)
	ours.run()
	for i := range j.m {
		if product(i)^bit(j.key, j.n-j.m+i) != bit(want, i) {
			log.Fatalf("a peer disagrees with us on bit %d of %d", i, j.m)
		}
	}
	return side{run, j.n}
}

// rates returns each side's median rate in Gbit/s of key. The sides take turns, so that the
// machine's noise falls on all of them.
func rates(sides ...side) []float64 {
	samples := make([][]float64, len(sides))
	for _, s := range sides {
		s.run()
	}
	for range *rounds {
		for i, s := range sides {
			start, runs := time.Now(), 0
			for batch := 1; time.Since(start) < 100*time.Millisecond; batch += batch/4 + 1 {
				for range batch {
					s.run()
				}
				runs += batch
			}
			samples[i] = append(samples[i], float64(s.bits)*float64(runs)/float64(time.Since(start)))
		}
	}
	medians := make([]float64, len(sides))
	for i, s := range samples {
		slices.Sort(s)
		medians[i] = s[len(s)/2]
	}
	return medians
}
