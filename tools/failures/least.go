package main

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/privamp/privamp/amplify/reconcile"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/ldpc"
)

const leastHeader = "| key bits | rate | mends | mean rows | deviation | f | spread | chosen rows | margin |\n" +
	"|---|---|---|---|---|---|---|---|---|"

// measureLeast gives the mean and the standard deviation of the rows that a frame needs, and from those:
//
//	f        the mean, in bits, over n·h(Q)
//	spread   the deviation, over that which the number of errors alone would cause at this f
//	margin   how many deviations the chosen rows lie above the mean
func measureLeast(rng *rand.Rand, keyBits int, rate float64, runs int) (string, error) {
	code, err := newCode(keyBits, rate)
	switch {
	case err != nil:
		return "", err
	case keyBits >= 1<<21 || runs < 2:
		return "", errors.New("-least needs at least 2 runs, and a key of one frame, which has fewer than 2^21 bits")
	case (code.Rows == 0 || code.Rows == columns(keyBits)) && *mends < 0:
		return "", fmt.Errorf("%d bits at a rate of %g get no LDPC code, so -least needs -mends", keyBits, rate)
	}
	var sum, squares float64
	for range runs {
		code.Seed = rng.Uint64()
		needed, err := leastRows(code, noise(rng, keyBits, rate))
		if err != nil {
			return "", err
		}
		sum += float64(needed)
		squares += float64(needed) * float64(needed)
	}
	mean := sum / float64(runs)
	deviation := math.Sqrt((squares - sum*mean) / float64(runs-1))
	f := ldpc.Lanes * mean / entropyBits(keyBits, rate)
	sigma := math.Sqrt(float64(keyBits)*rate*(1-rate)) * math.Log2((1-rate)/rate)
	spread := ldpc.Lanes * deviation / (f * sigma)
	margin := (float64(code.Rows) - mean) / deviation
	return fmt.Sprintf("| %d | %.4g%% | %d | %.1f | %.2f | %.3f | %.2f | %d | %.1f |",
		keyBits, 100*rate, code.Mends, mean, deviation, f, spread, code.Rows, margin), nil
}

// leastRows bisects to within a row or a thousandth. Each number of rows gives another code, so a few more rows
// than the result can still fail.
func leastRows(code reconcile.Code, key []byte) (int, error) {
	tooFew, enough := ldpc.MinRows-1, columns(code.KeyBits)
	for enough-tooFew > max(1, enough/1000) {
		code.Rows = (tooFew + enough) / 2
		isCorrected, err := corrects(code, key)
		switch {
		case err != nil:
			return 0, err
		case isCorrected:
			enough = code.Rows
		default:
			tooFew = code.Rows
		}
	}
	return enough, nil
}

// columns returns their number in a key of one frame. As many rows correct any errors.
func columns(keyBits int) int { return 64 * bitstring.Words(keyBits) / ldpc.Lanes }
