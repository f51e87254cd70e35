// Command failures measures error correction: its efficiency, how often it fails, and its speed on one core.
// Each argument is a row of the table, as KEYBITS,RATE,RUNS:
//
//	go run ./tools/failures 2000,0.02,100000 1e6,0.05,3000
//
// With -least, it measures how many rows a frame needs. The comment of internal/engine/syndrome says how that
// fits the constants that size a code.
//
// With -hint, it measures correction at an unknown rate, as in a link.
package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/reconcile"
)

var (
	excess = flag.Float64("excess", 0, "give every key exactly so many standard deviations more errors than the mean")
	hint   = flag.String("hint", "", "correct at an unknown rate, with a hint: earlier, test, triple, third or none")
	least  = flag.Bool("least", false, "find the fewest rows with which each key is corrected")
	rows   = flag.Int("rows", -1, "the rows of the LDPC code, or -1 for the library's choice")
	mends  = flag.Int("mends", -1, "the errors that the BCH code can find, or -1 for the library's choice")
	seed   = flag.Uint64("seed", 0, "the seed of the codes and errors, or 0 for a random one")
)

func main() {
	log.SetFlags(0)
	flag.Parse()
	if *seed == 0 {
		*seed = rand.Uint64()
	}
	header, measureRow := failuresHeader, measure
	if *least {
		header, measureRow = leastHeader, measureLeast
	}
	if *hint != "" {
		header, measureRow = adaptiveHeader, measureAdaptive
	}
	fmt.Println(header)
	for _, arg := range flag.Args() {
		var keyBits, rate, runs float64
		if _, err := fmt.Sscanf(arg, "%g,%g,%g", &keyBits, &rate, &runs); err != nil || runs < 1 {
			log.Fatalf("%s is not KEYBITS,RATE,RUNS", arg)
		}
		row, err := measureRow(rand.New(rand.NewPCG(*seed, 0)), int(keyBits), rate, int(runs))
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(row)
	}
}

const failuresHeader = "| key bits | rate | f | failures | Mbit/s |\n|---|---|---|---|---|"

// measure gives each run its own code and errors.
func measure(rng *rand.Rand, keyBits int, rate float64, runs int) (string, error) {
	code, err := newCode(keyBits, rate)
	if err != nil {
		return "", err
	}
	var (
		failures int
		times    []time.Duration
	)
	for range runs {
		code.Seed = rng.Uint64()
		key := noise(rng, keyBits, rate)
		start := time.Now()
		isCorrected, err := corrects(code, key)
		times = append(times, time.Since(start))
		if err != nil {
			return "", err
		}
		if !isCorrected {
			failures++
		}
	}
	slices.Sort(times)
	f := float64(code.SyndromeBits()) / entropyBits(keyBits, rate)
	speed := float64(keyBits) / times[runs/2].Seconds() / 1e6
	return fmt.Sprintf("| %d | %.4g%% | %.3f | %d of %d | %.0f |", keyBits, 100*rate, f, failures, runs, speed), nil
}

// newCode returns the library's choice, with the sizes that the flags set.
func newCode(keyBits int, rate float64) (reconcile.Code, error) {
	code, err := reconcile.New(keyBits, rate, 0)
	if *rows >= 0 {
		code.Rows = *rows
	}
	if *mends >= 0 {
		code.Mends = *mends
	}
	return code, err
}

// corrects reports whether a key is corrected to the first party's. That is zero, as the decoder sees only errors.
func corrects(code reconcile.Code, key []byte) (bool, error) {
	syndrome := make([]byte, code.SyndromeBits()/8)
	corrected, _, err := code.Correct(context.Background(), key, syndrome, amplify.WithThreads(1))
	if errors.Is(err, amplify.ErrTooManyErrors) {
		return false, nil
	}
	return err == nil && bytes.Count(corrected, []byte{0}) == len(key), err
}

// entropyBits returns n·h(Q).
func entropyBits(keyBits int, rate float64) float64 {
	return float64(keyBits) * (-rate*math.Log2(rate) - (1-rate)*math.Log2(1-rate))
}

// noise returns bits that are each set at a rate.
func noise(rng *rand.Rand, bits int, rate float64) []byte {
	b := make([]byte, (bits+7)/8)
	if *excess != 0 {
		mean := float64(bits) * rate
		for left := int(mean + *excess*math.Sqrt(mean*(1-rate))); left > 0; {
			at := rng.IntN(bits)
			left -= int(^b[at/8] >> (7 - at%8) & 1)
			b[at/8] |= 0x80 >> (at % 8)
		}
		return b
	}
	gap := func() int { return int(min(float64(bits), rng.ExpFloat64()/-math.Log1p(-rate))) }
	for at := gap(); at < bits; at += 1 + gap() {
		b[at/8] |= 0x80 >> (at % 8)
	}
	return b
}
