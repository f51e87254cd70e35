// Command dudect looks for time that depends on secrets, after Reparaz, Balasch and Verbauwhede's
// "Dude, is my code constant time?". It times each target on a fixed secret and on random ones, in
// random order, and compares the two with Welch's t-test.
//
// It is a measurement and not a proof. Run it on an idle machine:
//
//	go run ./tools/dudect [-time 3s] [-only toeplitz]
package main

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"time"
)

// threshold is the |t| above which a difference counts as real.
const threshold = 10

func main() {
	budget := flag.Duration("time", 3*time.Second, "how long to measure each target")
	only := flag.String("only", "", "measure only the targets whose name has this")
	flag.Parse()
	status := 0
	for _, target := range targets() {
		if !strings.Contains(target.name, *only) {
			continue
		}
		t, samples := measure(target, *budget)
		leaks := t > threshold
		outcome := "no difference found"
		if leaks {
			outcome = "LEAKS"
		}
		if leaks != target.leaky {
			outcome += ", which is wrong"
			status = 1
		}
		fmt.Printf("%-42s %9d samples   |t| = %6.1f   %s\n", target.name, samples, t, outcome)
	}
	os.Exit(status)
}

// measure returns the greatest |t| over several cuts of the slowest samples, which are mostly noise.
func measure(target target, budget time.Duration) (t float64, samples int) {
	rng := rand.NewChaCha8([32]byte{})
	inputs := make([][]byte, max(8, min(1000, 1<<20/len(target.fixed))))
	for i := range inputs {
		inputs[i] = make([]byte, len(target.fixed))
	}
	classes, secret := make([]int, len(inputs)), make([]byte, len(target.fixed))
	var times [2][]float64
	for start := time.Now(); time.Since(start) < budget; {
		for i, input := range inputs {
			rng.Read(input)
			classes[i] = int(rng.Uint64() & 1)
			if classes[i] == 0 {
				copy(input, target.fixed)
			}
		}
		for i, input := range inputs {
			copy(secret, input) // so that both classes are at one address, and equally warm
			before := time.Now()
			target.run(secret)
			times[classes[i]] = append(times[classes[i]], float64(time.Since(before)))
		}
	}
	all := slices.Sorted(slices.Values(slices.Concat(times[0], times[1])))
	for _, share := range []float64{0.5, 0.75, 0.9, 0.99, 1} {
		limit := all[int(share*float64(len(all)-1))]
		t = max(t, welch(times[0], times[1], limit))
	}
	return t, len(all)
}

// welch returns |t| for the samples up to a limit.
func welch(a, b []float64, limit float64) float64 {
	moments := func(samples []float64) (mean, varianceOfMean float64) {
		var n, squares float64
		for _, x := range samples {
			if x <= limit {
				n++
				step := x - mean
				mean += step / n
				squares += step * (x - mean)
			}
		}
		return mean, squares / max(1, n*(n-1))
	}
	meanA, varianceA := moments(a)
	meanB, varianceB := moments(b)
	if varianceA+varianceB == 0 {
		return 0
	}
	return math.Abs(meanA-meanB) / math.Sqrt(varianceA+varianceB)
}
