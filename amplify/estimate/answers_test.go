package estimate_test

import (
	"crypto/sha256"
	"crypto/sha3"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"testing"

	"github.com/privamp/privamp/amplify/estimate"
)

// An answer is what NIST's ea_non_iid 1.1.8 gives for a source that a test can generate.
type answer struct {
	ID, Source, SHA256            string
	Width, Samples, Share, Period int
	Literal, Bitstring            map[string]float64
	MinEntropy                    float64 `json:"min_entropy"`
}

// generate makes each sample from four bytes of SHAKE128.
func (a answer) generate() []byte {
	noise := sha3.SumSHAKE128([]byte("noise/"+a.ID), 4*a.Samples)
	values := 1 << a.Width
	x := make([]byte, a.Samples)
	for i := range x {
		b := noise[4*i:]
		switch {
		case a.Source == "bell":
			x[i] = byte((int(b[0]) + int(b[1]) + int(b[2]) + int(b[3])) * values / 1024)
		case int(b[0]) >= a.Share:
			x[i] = byte(int(b[1]) % values)
		case a.Source == "sticky" && i > 0:
			x[i] = x[i-1]
		case a.Source == "periodic":
			x[i] = byte(i % a.Period % values)
		}
	}
	return x
}

func TestAnswersOfNISTsTool(t *testing.T) {
	var answers []answer
	text, err := os.ReadFile("testdata/estimate-answers.json")
	if err == nil {
		err = json.Unmarshal(text, &answers)
	}
	if err != nil || len(answers) != 10 {
		t.Fatal(len(answers), err)
	}
	for _, a := range answers {
		t.Run(a.ID, func(t *testing.T) {
			if testing.Short() && a.Samples*a.Width > 1_000_000 {
				t.Skip("it is long")
			}
			samples := a.generate()
			if fmt.Sprintf("%x", sha256.Sum256(samples)) != a.SHA256 {
				t.Fatal("these are not the samples that the tool saw")
			}
			r := assess(t, samples, a.Width)
			compare(t, "literal", r.Literal, a.Literal)
			compare(t, "bitstring", r.Bitstring, a.Bitstring)
			if !near(r.MinEntropy, a.MinEntropy) || !near(r.EntropyRate*float64(a.Width), a.MinEntropy) {
				t.Errorf("the min-entropy is %v at a rate of %v, want %v", r.MinEntropy, r.EntropyRate, a.MinEntropy)
			}
			if warned := len(r.Warnings) > 0; warned != (a.Samples < 1_000_000) {
				t.Errorf("%d samples have the warnings %v", a.Samples, r.Warnings)
			}
		})
	}
}

func near(a, b float64) bool { return math.Abs(a-b) < 1e-9 }

func compare(t *testing.T, group string, got estimate.Results, want map[string]float64) {
	if len(got) != len(want) {
		t.Errorf("%s has %d estimates, want %d", group, len(got), len(want))
	}
	for _, r := range got {
		if r.Skipped || !near(r.Entropy, want[r.Name]) {
			t.Errorf("%s: got %+v, want %v", group, r, want[r.Name])
		}
	}
}

func BenchmarkSamples(b *testing.B) {
	noise := answer{ID: "bench", Source: "bell", Width: 8, Samples: 1_000_000}.generate()
	repeating := make([]byte, len(noise))
	for i := range repeating {
		repeating[i] = noise[i%100_000]
	}
	for name, samples := range map[string][]byte{"noise": noise, "repeating": repeating} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(samples)))
			for b.Loop() {
				assess(b, samples, 8)
			}
		})
	}
}
