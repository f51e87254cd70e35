package sp80090b

import (
	"math"
	"slices"
)

// This file states the estimators slowly, as the standard and NIST's tool do.

const nothing = -1 // the prediction of a subpredictor that has none

func tallyOf(outcomes []bool) (t tally) {
	for _, hit := range outcomes {
		t.run++
		if hit {
			t.hits++
		} else {
			t.run = 0
		}
		t.longestRun = max(t.longestRun, t.run)
	}
	return t
}

// followLeader plays a scoreboard from symbol first on. It leaves out the steps with no prediction, if so asked.
func followLeader(s []byte, first int, skipNothing bool, predict func(i int) []int) (outcomes []bool) {
	var scores [maxLag]int
	leader := 0
	for i := first; i < len(s); i++ {
		predictions := predict(i)
		if predictions[leader] != nothing || !skipNothing {
			outcomes = append(outcomes, predictions[leader] == int(s[i]))
		}
		for j, prediction := range predictions {
			if prediction == int(s[i]) {
				scores[j]++
				if scores[j] >= scores[leader] {
					leader = j
				}
			}
		}
	}
	return outcomes
}

func slowLag(s []byte) []bool {
	return followLeader(s, 1, false, func(i int) []int {
		predictions := slices.Repeat([]int{nothing}, 128)
		for lag := 1; lag <= min(i, 128); lag++ {
			predictions[lag-1] = int(s[i-lag])
		}
		return predictions
	})
}

func slowMultiMCW(s []byte) []bool {
	return followLeader(s, 63, false, func(i int) []int {
		predictions := slices.Repeat([]int{nothing}, 4)
		for j, length := range []int{63, 255, 1023, 4095} {
			if i < length {
				break
			}
			var counts [256]int
			most := 0
			for _, symbol := range s[i-length : i] {
				counts[symbol]++
				if counts[symbol] >= most {
					most, predictions[j] = counts[symbol], int(symbol)
				}
			}
		}
		return predictions
	})
}

// commonest returns the greatest of the symbols with the highest count.
func commonest(counts map[byte]int) (symbol, count int) {
	symbol = nothing
	for y, c := range counts {
		if c > count || c == count && int(y) > symbol {
			symbol, count = int(y), c
		}
	}
	return symbol, count
}

func slowMultiMMC(s []byte) []bool {
	text := string(s)
	model := map[string]map[byte]int{}
	var counters [17]int
	return followLeader(s, 1, true, func(i int) []int {
		predictions := slices.Repeat([]int{nothing}, 16)
		found := true
		for order := 1; order <= min(i, 16); order++ {
			context := text[i-order : i]
			found = found && model[context] != nil
			if found {
				predictions[order-1], _ = commonest(model[context])
			}
			if !found || model[context][s[i]] == 0 {
				if counters[order] == 100_000 {
					continue
				}
				counters[order]++
			}
			if model[context] == nil {
				model[context] = map[byte]int{}
			}
			model[context][s[i]]++
		}
		return predictions
	})
}

func slowLZ78Y(s []byte) (outcomes []bool) {
	text := string(s)
	model := map[string]map[byte]int{}
	for i := 16; i < len(s); i++ {
		prediction, most := nothing, 0
		for length := 16; length > 0; length-- {
			context := text[i-length : i]
			if symbol, count := commonest(model[context]); count > most {
				prediction, most = symbol, count
			}
			if model[context] == nil && len(model) < 65536 {
				model[context] = map[byte]int{}
			}
			if model[context] != nil {
				model[context][s[i]]++
			}
		}
		outcomes = append(outcomes, prediction == int(s[i]))
	}
	return outcomes
}

func slowTuples(s []byte) (tTuple, lrs float64) {
	text := string(s)
	var common, rare float64
	for length := 1; ; length++ {
		counts := map[string]float64{}
		var most, pairs, tuples float64
		for i := length; i <= len(s); i++ {
			tuple := text[i-length : i]
			pairs += counts[tuple]
			counts[tuple]++
			most = max(most, counts[tuple])
			tuples++
		}
		if most < 2 {
			break
		}
		if most >= 35 {
			common = max(common, math.Pow(most/tuples, 1/float64(length)))
		} else {
			rare = max(rare, math.Pow(pairs/(tuples*(tuples-1)/2), 1/float64(length)))
		}
	}
	estimate := func(p float64) float64 {
		if p == 0 {
			return math.NaN()
		}
		return -math.Log2(upperBound(p, len(s)))
	}
	return estimate(common), estimate(rare)
}

func slowCollision(s []byte) float64 {
	var lengths []float64
	var seen []byte
	for _, bit := range s {
		if slices.Contains(seen, bit) {
			lengths = append(lengths, float64(len(seen)+1))
			seen = nil
		} else {
			seen = append(seen, bit)
		}
	}
	v := float64(len(lengths))
	var sum, squares float64
	for _, length := range lengths {
		sum += length
	}
	for _, length := range lengths {
		squares += (length - sum/v) * (length - sum/v)
	}
	bound := sum/v - z*math.Sqrt(squares/(v-1)/v)
	return -math.Log2(bisect(0.5, 1, func(p float64) bool { return 2+2*p*(1-p) > bound }))
}

func slowMarkov(s []byte) float64 {
	var singles, leading [2]float64
	var pairs [2][2]float64
	for i, bit := range s {
		singles[bit]++
		if i > 0 {
			leading[s[i-1]]++
			pairs[s[i-1]][bit]++
		}
	}
	likeliest := 0.0
	for _, pattern := range [][3]byte{{0, 0, 0}, {0, 1, 0}, {0, 1, 1}, {1, 0, 0}, {1, 0, 1}, {1, 1, 1}} {
		bit := pattern[0] // and then the other two by turns
		p := singles[bit] / float64(len(s))
		for i := range 127 {
			next := pattern[1+i%2]
			p *= pairs[bit][next] / max(1, leading[bit])
			bit = next
		}
		likeliest = max(likeliest, p)
	}
	return min(1, -math.Log2(likeliest)/128)
}

func slowG(y float64, blocks int) float64 {
	sum := 0.0
	for t := 1001; t <= blocks; t++ {
		for u := 1; u < t; u++ {
			sum += math.Log2(float64(u)) * y * y * math.Pow(1-y, float64(u-1))
		}
		sum += math.Log2(float64(t)) * y * math.Pow(1-y, float64(t-1))
	}
	return sum / float64(blocks-1000)
}

// slowNoRun returns the exact probability that n trials have no run of r hits.
func slowNoRun(p float64, r, n int) (sum float64) {
	byRun := make([]float64, r)
	byRun[0] = 1
	sum = 1
	for range n {
		next := []float64{sum * (1 - p)}
		sum -= byRun[r-1] * p
		for _, chance := range byRun[:r-1] {
			next = append(next, chance*p)
		}
		byRun = next
	}
	return sum
}
