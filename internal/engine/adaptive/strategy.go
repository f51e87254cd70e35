package adaptive

import (
	"math"

	"github.com/privamp/privamp/internal/engine/syndrome"
)

// Nothing here is part of the format. The package comment says how the constants were fitted.

// maxRate is the highest that the receiver tries to correct.
const maxRate = 0.14

// neededRows is (2) of the package comment. With so many, a frame is likely to decode in two dozen sweeps.
func neededRows(columns int, rate float64) float64 {
	rate = min(rate, maxRate)
	least := float64(columns) * (-rate*math.Log2(rate) - (1-rate)*math.Log2(1-rate))
	efficiency := max(1.125, syndrome.Efficiency(max(rate, 1e-4)))
	return efficiency*least + 0.4*math.Sqrt(least) + 4
}

// chooseProbe returns the first request.
func chooseProbe(columns, groupFrames int, hint estimate) []byte {
	counts, edgesLeft := make([]byte, probeDegrees), columns
	add := func(i int) {
		if probeDegree(i) <= edgesLeft && counts[i] < math.MaxUint8 {
			counts[i]++
			edgesLeft -= probeDegree(i)
		}
	}

	// A row of every third degree tells roughly where the rate is, whatever the hint says.
	for i := 1; i < probeDegrees && probeDegree(i) <= columns/8; i += 3 {
		add(i)
	}

	// The others are spread around the degree that says most at the hint's rate.
	rows := math.Floor(math.Sqrt(neededRows(columns, hint.rate) / float64(groupFrames)))
	best, octaves := math.Log2(0.4/hint.rate), min(2, 1+2*hint.deviation)
	for row := 0.5; row < rows; row++ {
		exponent := int(math.Round(best + octaves*(2*row/rows-1)))
		add(max(0, min(probeDegrees-1, exponent-1)))
	}
	return counts
}

// chooseBase returns a frame's rows after the second answer. It aims low, since too many cost more than too few.
func chooseBase(columns int, e estimate) int { return int(neededRows(columns, e.low())) }

// chooseMends returns the errors that the BCH code is to find. If more are left, a later round deals with them.
func chooseMends(rows int) int { return max(4, int(math.Sqrt(float64(rows))/8)) }

func isWorthTrying(columns, rows int, e estimate) bool {
	return float64(rows) >= 0.985*neededRows(columns, e.low())
}

// chooseRows returns more than a frame has. Each failure to decode it makes the step longer.
func chooseRows(columns, rows, failures int, e estimate) int {
	step := 0.0
	if failures > 0 {
		step = (0.03 + min(0.1, e.deviation/2)) * math.Pow(1.5, float64(failures-1))
	}
	return int(max(neededRows(columns, e.rate), float64(rows)*(1+step))) + 2
}

// newPatience returns a test of whether decoding may go on. It ends when a few sweeps have met hardly any more checks.
func newPatience() func(unmet int) bool {
	const window, maxSweeps = 5, 100
	var history []int
	return func(unmet int) bool {
		history = append(history, unmet)
		sweeps := len(history)
		return sweeps <= window || sweeps < maxSweeps && float64(unmet) < 0.98*float64(history[sweeps-1-window])
	}
}
