package adaptive

import (
	"math"

	"github.com/privamp/privamp/internal/engine/ldpc"
)

// maxRate is the highest that the receiver tries to correct.
const maxRate = 0.14

func entropy(rate float64) float64 { return -rate*math.Log2(rate) - (1-rate)*math.Log2(1-rate) }

// chooseProbe returns the words of each degree.
func chooseProbe(keyBits int, hint estimate) []byte {
	counts := make([]byte, probeDegrees)
	words := min(200, tProbe*math.Sqrt(float64(keyBits)*entropy(hint.rate)))
	best := int(math.Round(math.Log2(0.4/hint.rate))) - 1
	for i := 1; i < probeDegrees && probeDegree(i) < keyBits/20; i += 2 {
		counts[i] = 1
	}
	counts[max(0, min(best, probeDegrees-1))] += byte(words)
	return counts
}

var tProbe, tBase, tF, tStep = 0.05, 0.85, 1.13, 0.04

// neededRows returns those with which a frame is likely to decode.
func neededRows(columns int, rate float64) float64 {
	return tF*float64(columns)*entropy(min(rate, maxRate)) + 2
}

func chooseBase(columns int, e estimate) int {
	return max(ldpc.MinRows, int(tBase*neededRows(columns, e.less(0.5))))
}

func isWorthTrying(columns, rows int, e estimate) bool {
	return float64(rows) >= 0.98*neededRows(columns, e.less(0.5))
}

func chooseRows(columns, rows, failures int, e estimate) int {
	step := 0.0
	if failures > 0 {
		step = (tStep + min(0.1, e.deviation/2)) * math.Pow(1.5, float64(failures-1))
	}
	return int(max(neededRows(columns, e.rate), float64(rows)*(1+step))) + 1
}

func newPatience() func(unmet int) bool {
	var history []int
	return func(unmet int) bool {
		history = append(history, unmet)
		n := len(history)
		return n <= 8 || n < 100 && float64(unmet) < 0.97*float64(history[n-9])
	}
}
