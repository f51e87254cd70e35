// Dictionary fills a chained hash table with keys that were chosen to defeat a fixed hash.
//
//	go run ./examples/dictionary [-seed N] [WORDS]
//
// WORDS has a key on each line. Under a universal hash, drawn after the n keys are fixed, the chain
// that holds a key has expected length at most 1 + n/m in a table of m chains. That bounds the mean
// over all draws: a single draw, or the mean of a sample, can be above it.
package main

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"slices"

	"github.com/privamp/privamp/examples/internal/lines"
	"github.com/privamp/privamp/field/universal"
)

func main() {
	seed := flag.Uint64("seed", 1, "the seed of the random choices")
	flag.Parse()
	if flag.NArg() > 1 {
		fmt.Fprintln(os.Stderr, "usage: dictionary [-seed N] [FILE]")
		os.Exit(2)
	}
	if err := run(os.Stdout, flag.Arg(0), seeded(*seed)); err != nil {
		fmt.Fprintln(os.Stderr, "dictionary:", err)
		os.Exit(1)
	}
}

func seeded(seed uint64) *rand.ChaCha8 { return rand.NewChaCha8(sha256.Sum256(fmt.Append(nil, seed))) }

// A table maps strings to numbers.
type table struct {
	hash   func(key string) (uint64, error) // below len(chains)
	chains [][]entry
}

type entry struct {
	key   string
	value int
}

// newTable draws a hash under which two keys collide with probability at most 1/m + 1/p:
// a dot product takes a key to a number below p, and Carter–Wegman takes that to a chain.
func newTable(random io.Reader, m, maxBytes int) (*table, error) {
	dot, err := universal.DrawDot(random, universal.Mersenne61, maxBytes)
	if err != nil {
		return nil, err
	}
	spread, err := universal.DrawCarterWegman(random, universal.Mersenne61, uint64(m))
	if err != nil {
		return nil, err
	}
	hash := func(key string) (uint64, error) {
		x, err := dot.Hash([]byte(key))
		if err != nil {
			return 0, err
		}
		return spread.Hash(x)
	}
	return &table{hash, make([][]entry, m)}, nil
}

// fixedTable hashes as Java's String.hashCode does.
func fixedTable(m int) *table {
	hash := func(key string) (uint64, error) {
		var h uint32
		for _, c := range key {
			h = 31*h + uint32(c)
		}
		return uint64(h) % uint64(m), nil
	}
	return &table{hash, make([][]entry, m)}
}

// find returns the key's chain, and its place there or -1. A key that is too long has neither.
func (t *table) find(key string) (chain *[]entry, i int, err error) {
	h, err := t.hash(key)
	if err != nil {
		return nil, -1, err
	}
	return &t.chains[h], slices.IndexFunc(t.chains[h], func(e entry) bool { return e.key == key }), nil
}

func (t *table) insert(key string, value int) error {
	chain, i, err := t.find(key)
	if i >= 0 {
		(*chain)[i].value = value
	} else if err == nil {
		*chain = append(*chain, entry{key, value})
	}
	return err
}

func (t *table) lookUp(key string) (value int, ok bool) {
	if chain, i, _ := t.find(key); i >= 0 {
		return (*chain)[i].value, true
	}
	return 0, false
}

func (t *table) delete(key string) {
	if chain, i, _ := t.find(key); i >= 0 {
		*chain = slices.Delete(*chain, i, i+1)
	}
}

// exercise inserts, looks up and deletes all the keys. It returns the mean length of a key's chain.
func (t *table) exercise(keys []string) (float64, error) {
	for i, key := range keys {
		if err := t.insert(key, i); err != nil {
			return 0, err
		}
	}
	var squares float64
	for _, chain := range t.chains {
		squares += float64(len(chain)) * float64(len(chain))
	}
	for i, key := range keys {
		value, before := t.lookUp(key)
		t.delete(key)
		if _, after := t.lookUp(key); !before || value != i || after {
			return 0, fmt.Errorf("the table is wrong about %q", key)
		}
	}
	return squares / float64(len(keys)), nil
}

// hostileKeys returns 2^blocks keys with the same fixed hash, since 31·'A' + 'a' = 31·'B' + 'B'.
func hostileKeys(blocks int) (keys []string) {
	if blocks == 0 {
		return []string{""}
	}
	for _, key := range hostileKeys(blocks - 1) {
		keys = append(keys, key+"Aa", key+"BB")
	}
	return keys
}

// measure returns the mean chain length over many tables of m chains, and its standard error.
func measure(random io.Reader, keys []string, m, draws int) (mean, standardError float64, err error) {
	maxBytes := 0
	for _, key := range keys {
		maxBytes = max(maxBytes, len(key))
	}
	var sum, squares float64
	for range draws {
		t, err := newTable(random, m, maxBytes)
		if err != nil {
			return 0, 0, err
		}
		length, err := t.exercise(keys)
		if err != nil {
			return 0, 0, err
		}
		sum += length
		squares += length * length
	}
	n := float64(draws)
	mean = sum / n
	return mean, math.Sqrt(max(0, squares/n-mean*mean) / (n - 1)), nil
}

func run(w io.Writer, path string, random io.Reader) (err error) {
	keys, repeats := hostileKeys(10), 0
	if path != "" {
		keys, repeats, err = lines.Words(path)
		if err != nil {
			return err
		}
	}
	n, m := len(keys), len(keys)
	fixed, err := fixedTable(m).exercise(keys)
	if err != nil {
		return err
	}
	draws := min(1000, max(4, 1_000_000/n))
	mean, standardError, err := measure(random, keys, m, draws)
	if err != nil {
		return err
	}
	fmt.Fprintf(w, "keys        %d in %d chains, with %d repeats dropped; each was inserted, found and deleted\n",
		n, m, repeats)
	fmt.Fprintf(w, "fixed hash  a key's chain has mean length %.3f\n", fixed)
	fmt.Fprintf(w, "universal   %.3f ± %.3f over %d draws; promised: at most 1 + n/m = %g in expectation\n",
		mean, standardError, draws, 1+float64(n)/float64(m))
	return nil
}
