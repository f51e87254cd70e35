// Perfect builds the two-level hash table of Fredman, Komlós and Szemerédi.
//
//	go run ./examples/perfect [-seed N] [WORDS]
//
// WORDS has a key on each line. A look-up probes one of n buckets and then one of fewer than 4n slots.
package main

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"

	"github.com/privamp/privamp/examples/internal/lines"
	"github.com/privamp/privamp/field/universal"
)

func main() {
	seed := flag.Uint64("seed", 1, "the seed of the random choices")
	flag.Parse()
	if flag.NArg() > 1 {
		fmt.Fprintln(os.Stderr, "usage: perfect [-seed N] [FILE]")
		os.Exit(2)
	}
	if err := run(os.Stdout, flag.Arg(0), seeded(*seed)); err != nil {
		fmt.Fprintln(os.Stderr, "perfect:", err)
		os.Exit(1)
	}
}

func seeded(seed uint64) *rand.ChaCha8 { return rand.NewChaCha8(sha256.Sum256(fmt.Append(nil, seed))) }

const p = universal.Mersenne61

// A table is a fixed set of words, none of them empty.
type table struct {
	fingerprint     universal.Dot // different for all the words
	top             universal.CarterWegman
	buckets         []bucket
	slots, topDraws int
}

// A bucket of k words has k² slots, and a hash under which none of them collide.
type bucket struct {
	hash  universal.CarterWegman
	slots []string
}

// build makes the table of one or more different words.
func build(random io.Reader, words []string) (t *table, err error) {
	n, maxBytes := len(words), 0
	for _, word := range words {
		maxBytes = max(maxBytes, len(word))
	}
	t = &table{buckets: make([]bucket, n)}

	// Some two fingerprints are the same with probability below n²/2p.
	prints := make([]uint64, n)
	for distinct := false; !distinct; {
		t.fingerprint, err = universal.DrawDot(random, p, maxBytes)
		if err != nil {
			return nil, err
		}
		for i, word := range words {
			prints[i], err = t.fingerprint.Hash([]byte(word))
			if err != nil {
				return nil, err
			}
		}
		sorted := slices.Clone(prints)
		slices.Sort(sorted)
		distinct = len(slices.Compact(sorted)) == n
	}

	// E[Σ k²] ≤ n + n(n-1)/n < 2n, so by Markov's inequality most draws have Σ k² < 4n.
	members := make([][]int, n)
	for slots := int64(-1); slots < 0 || slots >= 4*int64(n); t.topDraws++ {
		t.top, err = universal.DrawCarterWegman(random, p, uint64(n))
		if err != nil {
			return nil, err
		}
		clear(members)
		slots = 0
		for i, x := range prints {
			b, _ := t.top.Hash(x)                 // a fingerprint is below p
			slots += 2*int64(len(members[b])) + 1 // (k+1)² - k²
			members[b] = append(members[b], i)
		}
	}

	// k words in k² slots collide with probability at most k(k-1)/2k² < 1/2.
	for i, group := range members {
		b := &t.buckets[i]
		b.slots = make([]string, len(group)*len(group))
		t.slots += len(b.slots)
		for collided := len(group) > 0; collided; {
			b.hash, err = universal.DrawCarterWegman(random, p, uint64(len(b.slots)))
			if err != nil {
				return nil, err
			}
			clear(b.slots)
			collided = false
			for _, j := range group {
				s, _ := b.hash.Hash(prints[j])
				collided = collided || b.slots[s] != ""
				b.slots[s] = words[j]
			}
		}
	}
	return t, nil
}

// contains reports whether word is in the set, and how many cells of the table it read.
func (t *table) contains(word string) (found bool, probes int) {
	x, err := t.fingerprint.Hash([]byte(word))
	if err != nil || word == "" {
		return false, 0 // longer or shorter than any member
	}
	i, _ := t.top.Hash(x)
	b := t.buckets[i]
	if len(b.slots) == 0 {
		return false, 1
	}
	s, _ := b.hash.Hash(x)
	return b.slots[s] == word, 2
}

func numbered(n int) []string {
	words := make([]string, n)
	for i := range words {
		words[i] = "key" + strconv.Itoa(i)
	}
	return words
}

func run(w io.Writer, path string, random io.Reader) (err error) {
	var words []string
	repeats := 0
	if path == "" {
		words = numbered(1_000_000)
	} else {
		words, repeats, err = lines.Words(path)
		if err != nil {
			return err
		}
	}
	t, err := build(random, words)
	if err != nil {
		return err
	}
	n, mostProbes := len(words), 0
	for _, word := range words {
		found, probes := t.contains(word)
		if !found {
			return fmt.Errorf("the table lost %q", word)
		}
		mostProbes = max(mostProbes, probes)
	}
	fmt.Fprintf(w, "words   %d, all found, with %d repeats dropped\n", n, repeats)
	fmt.Fprintf(w, "probes  at most %d; promised: 2\n", mostProbes)
	fmt.Fprintf(w, "space   n buckets and %d slots, or %.3fn; promised: below 4n\n",
		t.slots, float64(t.slots)/float64(n))
	fmt.Fprintf(w, "draws   %d of the first level; promised: below 2 in expectation\n", t.topDraws)
	return nil
}
