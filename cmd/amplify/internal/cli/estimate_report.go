package cli

import (
	"fmt"
	"math"
	"strings"

	"github.com/privamp/privamp/amplify/estimate"
)

// describeEstimate draws every estimator to one scale, on which a full bar is all of the assessed bits.
func describeEstimate(found *estimate.Report) *report {
	r := new(report)
	assessed := len(found.AssessedBits)
	r.field("Samples", "%d, of width %d, read as %s", found.Samples, found.SampleWidth, found.Form.Description)
	if assessed < found.SampleWidth {
		r.field("Assessed", "bits %s of each, where 0 is the lowest", ranges(found.AssessedBits))
	}
	draw := func(group, title string, results estimate.Results, symbolsPerSample int) {
		r.line("")
		r.line("%s", title)
		for _, result := range results {
			if result.Skipped {
				r.line("  %-12s skipped: too few samples or repeats for it", result.Name)
				continue
			}
			mark := ""
			if found.DecidedBy == group+"."+result.Name {
				mark = "<- decides"
			}
			share := result.Entropy * float64(symbolsPerSample) / float64(assessed)
			r.line("  %-12s %.4f %s %s", result.Name, result.Entropy, entropyBar(share), mark)
		}
	}
	draw("literal", "On the samples, in bits for each sample:", found.Literal, 1)
	if len(found.Bitstring) > 0 {
		draw("bitstring", "On their bits, in bits for each bit:", found.Bitstring, assessed)
	}
	r.line("")
	r.field("Min-entropy", "%.4f bits for each sample, which is %.4f for each bit", found.MinEntropy, found.EntropyRate)
	r.line("")
	for _, line := range estimateCaveat {
		r.line("%s", line)
	}
	return r
}

func entropyBar(share float64) string {
	const length = 40
	filled := min(length, int(math.Round(share*length)))
	return strings.Repeat("#", filled) + strings.Repeat(".", length-filled)
}

// ranges writes ascending numbers as "0-3, 8, 10-11".
func ranges(numbers []int) string {
	var parts []string
	for len(numbers) > 0 {
		n := 1
		for n < len(numbers) && numbers[n] == numbers[0]+n {
			n++
		}
		part := fmt.Sprint(numbers[0])
		if n > 1 {
			part += fmt.Sprint("-", numbers[n-1])
		}
		parts = append(parts, part)
		numbers = numbers[n:]
	}
	return strings.Join(parts, ", ")
}
