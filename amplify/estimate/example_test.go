package estimate_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"
	"strings"

	"github.com/privamp/privamp/amplify/estimate"
	"github.com/privamp/privamp/amplify/keyfile"
)

func Example() {
	// A stand-in for a 4-bit converter, whose noise has a bell's shape.
	noise := rand.New(rand.NewPCG(1, 2))
	samples := make([]uint8, 100_000)
	for i := range samples {
		samples[i] = uint8(noise.Uint64()%8 + noise.Uint64()%8)
	}

	report, err := estimate.Samples(context.Background(), samples, 4, estimate.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("at most %.1f bits in each sample, by %s\n", report.MinEntropy, report.DecidedBy)
	for _, warning := range report.Warnings {
		fmt.Println(warning.Kind)
	}
	// Output:
	// at most 2.0 bits in each sample, by bitstring.compression
	// few-samples
}

func ExampleRead() {
	file := strings.NewReader(strings.Repeat("3\n1\n4\n1\n5\n", 1000))
	form := keyfile.Options{SampleWidth: 3}
	report, err := estimate.Read(context.Background(), file, form, 0, estimate.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d samples, with %.3f bits in each\n", report.Samples, report.MinEntropy)
	// Output: 5000 samples, with 0.000 bits in each
}
