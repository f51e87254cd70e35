// Command failures measures error correction: its efficiency, how often it fails, and its speed on one core.
// Each argument is a row of the table, as KEYBITS,RATE,RUNS:
//
//	go run ./tools/failures 2000,0.02,100000 1e6,0.05,3000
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

var excess = flag.Float64("excess", 0, "give every key exactly so many standard deviations more errors than the mean")

func main() {
	log.SetFlags(0)
	flag.Parse()
	fmt.Println("| key bits | rate | f | failures | Mbit/s |")
	fmt.Println("|---|---|---|---|---|")
	for _, arg := range flag.Args() {
		var keyBits, rate, runs float64
		if _, err := fmt.Sscanf(arg, "%g,%g,%g", &keyBits, &rate, &runs); err != nil || runs < 1 {
			log.Fatalf("%s is not KEYBITS,RATE,RUNS", arg)
		}
		row, err := measure(int(keyBits), rate, int(runs))
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(row)
	}
}

// measure gives each run its own code. The first party's key is zero, since the decoder sees only the errors.
func measure(keyBits int, rate float64, runs int) (string, error) {
	var (
		code     reconcile.Code
		err      error
		failures int
		times    []time.Duration
	)
	zeros := make([]byte, (keyBits+7)/8)
	for range runs {
		code, err = reconcile.New(keyBits, rate, rand.Uint64())
		if err != nil {
			return "", err
		}
		key, syndrome := noise(keyBits, rate), make([]byte, code.SyndromeBits()/8)
		start := time.Now()
		corrected, _, err := code.Correct(context.Background(), key, syndrome, amplify.WithThreads(1))
		times = append(times, time.Since(start))
		if err != nil && !errors.Is(err, amplify.ErrTooManyErrors) {
			return "", err
		}
		if !bytes.Equal(corrected, zeros) {
			failures++
		}
	}
	slices.Sort(times)
	entropy := -rate*math.Log2(rate) - (1-rate)*math.Log2(1-rate)
	f := float64(code.SyndromeBits()) / (float64(keyBits) * entropy)
	speed := float64(keyBits) / times[runs/2].Seconds() / 1e6
	return fmt.Sprintf("| %d | %.4g%% | %.3f | %d of %d | %.0f |", keyBits, 100*rate, f, failures, runs, speed), nil
}

// noise returns bits that are each set at a rate.
func noise(bits int, rate float64) []byte {
	b := make([]byte, (bits+7)/8)
	if *excess != 0 {
		mean := float64(bits) * rate
		for left := int(mean + *excess*math.Sqrt(mean*(1-rate))); left > 0; {
			at := rand.IntN(bits)
			left -= int(^b[at/8] >> (7 - at%8) & 1)
			b[at/8] |= 0x80 >> (at % 8)
		}
		return b
	}
	gap := func() int { return int(min(float64(bits), rand.ExpFloat64()/-math.Log1p(-rate))) }
	for at := gap(); at < bits; at += 1 + gap() {
		b[at/8] |= 0x80 >> (at % 8)
	}
	return b
}
